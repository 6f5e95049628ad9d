import { scrypt } from 'node:crypto';
import { promisify } from 'node:util';
import type { Login } from '../../config/settings/foreign-docs.js';
import type { Session } from './session-store.js';

type Proven = Pick<Session, 'root' | 'startedAt'>;

const derive = promisify<string, string, number, Buffer>(scrypt);

/**
 * Lets a replica that shares no store with the others check a password's session: its cookie carries a token
 * signed with the password. The key is derived slowly, since whoever has a cookie can test guesses against it.
 */
export class PasswordProofs {
  readonly #keys = new WeakMap<Login, Promise<Buffer>>();

  async sign({ id, root, startedAt }: Session, login: Login, timeout: number): Promise<string> {
    const { SignJWT } = await import('jose/jwt/sign');
    return new SignJWT({ root, startedAt })
      .setProtectedHeader({ alg: 'HS256' })
      .setSubject(id)
      .setExpirationTime(new Date(startedAt + timeout))
      .sign(await this.#keyOf(login));
  }

  async verify(
    id: string,
    proof: string,
    logins: readonly Login[],
  ): Promise<(Proven & { login: Login }) | undefined> {
    const { jwtVerify } = await import('jose/jwt/verify');
    for (const login of logins) {
      const options = { algorithms: ['HS256'], subject: id };
      const verified = await jwtVerify<Proven>(proof, await this.#keyOf(login), options).catch(
        () => undefined,
      );
      if (verified) return { root: verified.payload.root, startedAt: verified.payload.startedAt, login };
    }
    return undefined;
  }

  #keyOf(login: Login): Promise<Buffer> {
    if (!this.#keys.has(login))
      this.#keys.set(login, derive(login.password, `gatefold session ${login.username}`, 32));
    return this.#keys.get(login)!;
  }
}

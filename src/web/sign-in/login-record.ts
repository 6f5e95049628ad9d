import { randomBytes, scrypt } from 'node:crypto';
import { promisify } from 'node:util';
import type { Store } from '../../store/store.js';

const key = 'sign-in/logins';
const saltBytes = 16;

const derive = promisify<string, Buffer, number, Buffer>(scrypt);

/** Salted and slow, because a password is among the logins. */
const fingerprint = async (logins: string, salt: Buffer): Promise<Buffer> =>
  Buffer.concat([salt, await derive(logins, salt, 32)]);

/** Notes in the store which logins are in force. If it had others, `onChange` runs first. */
export async function recordLogins(
  store: Store,
  logins: string,
  onChange: () => Promise<void>,
): Promise<void> {
  const stored = await store.get(key);
  const current = await fingerprint(logins, stored?.subarray(0, saltBytes) ?? randomBytes(saltBytes));
  if (stored?.equals(current)) return;
  if (stored) await onChange();
  await store.set(key, current);
}

import { Router, type NextFunction, type Request, type Response, type RequestHandler } from 'express';
import { z } from 'zod';
import { hasLogin } from '../../config/settings/docs.js';
import { tryBuffering } from '../../gateway/proxy/body.js';
import { GatewayError } from '../../gateway/proxy/gateway-error.js';
import { signInPath, signOutPath, type SessionInfo, type SignInRequest } from '../api/session.js';
import { exchangeOf } from '../hub-parts.js';
import { RefusedAccount, refuseStranger } from './account.js';
import { sessionCookieName, setCookie, signedOut } from './cookies.js';
import { credentialsOf } from './credentials.js';
import { mcpResourceOf, metadataPaths, resourceAt, withMetadataUrl } from './mcp-resource.js';
import type { Challenge } from './oidc.js';
import { asPair } from './passwords.js';
import { admittedReader } from './reader.js';
import type { SignedIn } from './sessions.js';
import type { SignIn } from './sign-in.js';
import { sendSignInPage } from './sign-in-page.js';
import { signOut } from './sign-out.js';

const callbackPath = `${signInPath}/callback`;
const timeAtProvider = 15 * 60_000;
const largestBody = 16 * 1024;
/** What a cookie can hold beside the rest. */
const longestNext = 2000;

/** The browser says where the hub is, since a proxy in front may have a path or a name that the gateway does not know. */
const placeSchema = z.object({
  root: z
    .string()
    .max(500)
    .regex(/^https?:\/\/[^\s;,?#@]+\/$/)
    .refine((root) => URL.canParse(root)),
  next: z.string(),
});
const requestSchema = placeSchema.extend({
  username: z.string().optional(),
  password: z.string().optional(),
});
const pendingSchema = placeSchema.extend({ state: z.string(), nonce: z.string(), verifier: z.string() });

function parse<T>(schema: z.ZodType<T>, text: string): T | undefined {
  try {
    return schema.parse(JSON.parse(text));
  } catch {
    return undefined;
  }
}

/** Never leads out of the hub. */
function destination({ root, next }: SignInRequest): string {
  const url = URL.canParse(next, root) ? new URL(next, root).href : root;
  return url.startsWith(root) && url !== root ? url : `${root}doc.html`;
}

/** Another site cannot post JSON without a preflight, which the hub never grants. */
function requireOwnPage(request: Request, _response: Response, next: NextFunction): void {
  const isJson = /^application\/json\s*(;|$)/i.test(request.get('Content-Type') ?? '');
  const isOwn = isJson && (request.get('Sec-Fetch-Site') ?? 'same-origin') === 'same-origin';
  next(isOwn ? undefined : new GatewayError(403, "Only the portal's own pages may sign in and out"));
}

/** What one reader may see must not be kept for the next by a cache on the way. */
function keepPrivate(response: Response): void {
  const writeHead = response.writeHead.bind(response) as (...args: unknown[]) => Response;
  response.writeHead = (...args: unknown[]) => {
    const given = String(response.getHeader('Cache-Control') ?? 'no-cache');
    if (!/private|no-store/.test(given))
      response.setHeader('Cache-Control', `private, ${given.replace(/public,? */, '')}`);
    return writeHead(...args);
  };
}

/** Signing in and out, and then the check that stands before every other path of the hub. */
export function signInRoutes(signIn: SignIn): Router {
  const docs = () => signIn.parts.settings().docs;

  async function startSession(
    request: Request,
    response: Response,
    signedIn: SignedIn,
    root: string,
  ): Promise<void> {
    const earlier = await signIn.sessions.of(exchangeOf(request)).catch(() => undefined);
    if (earlier) await signIn.sessions.store.end(earlier.id);
    const [id, url] = [await signIn.sessions.start(signedIn, root), new URL(root)];
    response.append('Set-Cookie', setCookie(sessionCookieName(url), id, url, docs().sessionTimeout));
  }

  /** One for each attempt, so that several tabs can be on their way at once. */
  const pendingName = (state: string): string => `gatefold-sign-in-${state.slice(0, 8)}`;

  async function begin(request: Request, response: Response): Promise<void> {
    const exchange = exchangeOf(request);
    const isRead = await tryBuffering(exchange, largestBody);
    const asked = isRead
      ? parse(requestSchema, (exchange.body as Buffer | undefined)?.toString() ?? '')
      : undefined;
    if (!asked) throw new GatewayError(400, 'This is not what the sign-in page sends');
    const { root, username = '', password } = asked;
    const { oidc } = docs();
    response.set('Cache-Control', 'no-store');

    if (password !== undefined || !oidc) {
      const login = signIn.checkPassword(
        asPair({ username, password: password ?? '' }),
        exchange.client.address,
      );
      if (!login) throw new GatewayError(403, 'The username or the password is wrong');
      await startSession(request, response, { login }, root);
      return void response.json({ location: destination(asked) });
    }
    const asksAgain = credentialsOf(exchange).sessionCookies.includes(signedOut);
    const { url, challenge } = await (await signIn.provider(oidc)).begin(root + callbackPath, asksAgain);
    const next = destination(asked).slice(root.length);
    const pending: Challenge & SignInRequest = {
      ...challenge,
      root,
      next: next.length > longestNext ? '' : `./${next}`,
    };
    const value = Buffer.from(JSON.stringify(pending)).toString('base64url');
    response.append(
      'Set-Cookie',
      setCookie(pendingName(challenge.state), value, new URL(callbackPath, root), timeAtProvider),
    );
    response.json({ location: url });
  }

  async function finish(request: Request, response: Response): Promise<void> {
    const exchange = exchangeOf(request);
    const { oidc } = docs();
    const [state = ''] = exchange.queryValues('state');
    const [value = ''] = exchange.cookies(pendingName(state));
    const pending = parse(pendingSchema, Buffer.from(value, 'base64url').toString());
    try {
      if (!oidc || pending?.state !== state) {
        throw new GatewayError(400, 'This sign-in has expired, or was begun in another browser');
      }
      const callback = new URL(callbackPath + exchange.query, pending.root);
      response.append('Set-Cookie', setCookie(pendingName(state), '', callback, 0));
      const signedIn = await (await signIn.provider(oidc)).finish(callback, pending);
      await startSession(request, response, { ...signedIn, oidc }, pending.root);
      response.set('Cache-Control', 'no-store').redirect(303, destination(pending));
    } catch (error) {
      if (!(error instanceof GatewayError)) throw error;
      // Otherwise the provider would sign the refused account in again, without asking.
      if (error instanceof RefusedAccount && pending) {
        const root = new URL(pending.root);
        const hasSession = await signIn.sessions.of(exchange).catch(() => undefined);
        if (!hasSession)
          response.append('Set-Cookie', setCookie(sessionCookieName(root), signedOut, root, timeAtProvider));
      }
      sendSignInPage(request, response.status(error.status), docs(), {
        next: pending?.next ?? '',
        fault: error.message,
      });
    }
  }

  async function admit(request: Request, response: Response, next: NextFunction): Promise<void> {
    const exchange = exchangeOf(request);
    const { isBrowser, isNavigation } = credentialsOf(exchange);
    const resource = mcpResourceOf(exchange, signIn.parts.settings());
    keepPrivate(response);
    try {
      // An MCP client signs in only after a 401, which it would never get beside an anonymous audience.
      const asksToSignIn = resource !== undefined && exchange.queryValues('sign-in').length > 0;
      await signIn.admit(exchange, !asksToSignIn && signIn.parts.admitsAnonymous());
      // A tool with a wrong password is to learn that, and not be given the anonymous reader's part.
      const { refusal } = await signIn.identify(exchange);
      if (refusal && !isBrowser) throw refusal;
    } catch (error) {
      if (resource && error instanceof GatewayError && error.status === 401)
        throw withMetadataUrl(error, resource);
      const isCuredBySignIn = error instanceof GatewayError && [401, 429].includes(error.status);
      if (!(isCuredBySignIn && isBrowser && isNavigation)) throw error;
      return sendSignInPage(request, response.status(error.status).set(error.headers), docs(), {});
    }
    next();
  }

  /** The team's own text belongs to no service, so no audience's view hides it. */
  function guardHomePage(request: Request, _response: Response, next: NextFunction): void {
    if (!signIn.parts.admitsAnonymous()) refuseStranger(admittedReader(exchangeOf(request)), docs());
    next();
  }

  async function describeSession(request: Request, response: Response): Promise<void> {
    const { reader, session } = await signIn.identify(exchangeOf(request));
    const info: SessionInfo = {
      via: ({ anonymous: 'none', password: 'password', user: 'oidc' } as const)[reader.kind],
      name: 'name' in reader ? reader.name : undefined,
      subject: 'subject' in reader ? reader.subject : undefined,
      hasAudiences: Object.keys(docs().audiences).length > 0 || undefined,
      envelope: Object.keys(docs().envelope).length > 0 ? docs().envelope : undefined,
      canSignIn: reader.kind === 'anonymous' && hasLogin(docs()),
      canSignOut: session !== undefined,
    };
    response.set('Cache-Control', 'no-store').json(info);
  }

  const withLogin = Router({ strict: true })
    .use((_request, _response, next) => next(hasLogin(docs()) ? undefined : 'router'))
    .get(`/${signInPath}`, (request, response) => {
      sendSignInPage(request, response, docs(), { next: exchangeOf(request).queryValues('next')[0] ?? '' });
    })
    .post(`/${signInPath}`, requireOwnPage, begin)
    .get(`/${callbackPath}`, finish)
    .post(`/${signOutPath}`, requireOwnPage, signOut(signIn))
    .get(metadataPaths, resourceMetadata(signIn))
    .use(admit)
    .get('/_gatefold/home', guardHomePage);
  return Router().use(withLogin).get('/_gatefold/session', describeSession);
}

const resourceMetadata =
  (signIn: SignIn): RequestHandler =>
  async (request, response, next) => {
    const settings = signIn.parts.settings();
    const { oidc } = settings.docs;
    if (!oidc) return next();
    response.set('Cache-Control', 'no-store').json({
      resource: resourceAt(exchangeOf(request), settings).url,
      authorization_servers: [oidc.issuerUri],
      scopes_supported: await (await signIn.provider(oidc)).scopes(),
      bearer_methods_supported: ['header'],
    });
  };

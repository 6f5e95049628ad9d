import { gatewayUrl } from '../hub/address.js';
import { strings } from '../state/language.js';
import { callbackChannel } from './oauth2-channel.js';
import {
  answerFields,
  challengeOf,
  randomWord,
  refusalIn,
  tokenFrom,
  tokenRequest,
  withoutBlanks,
  type Fields,
  type OAuthClient,
  type ProviderRequest,
  type Token,
} from './oauth2-requests.js';
import { providerReply } from './provider-call.js';

const t = strings({
  unreachable: [
    (url: string) => `${url} cannot be reached, or does not allow calls from ${location.origin} (CORS).`,
    (url) => `无法访问 ${url}，或其不允许来自 ${location.origin} 的跨域调用（CORS）。`,
  ],
  answered: [
    (status: number, detail: string) => `The provider answered ${status}. ${detail}`,
    (status, detail) => `授权服务器返回了 ${status}。${detail}`,
  ],
  refused: [
    (detail: string) => `The provider gave no token. ${detail}`,
    (detail) => `授权服务器未发放令牌。${detail}`,
  ],
  blocked: [
    'The browser blocked the sign-in window. Allow pop-ups for this page.',
    '浏览器拦截了登录窗口，请允许此页面弹出窗口。',
  ],
  notWeb: [
    (url: string) => `“${url}” is not an http or https address.`,
    (url) => `“${url}”不是 http 或 https 地址。`,
  ],
});

export const callbackUrl = gatewayUrl('_gatefold/oauth2-callback.html');

const longestDetail = 300;
const windowPollMillis = 400;

export interface Attempt {
  client: OAuthClient;
  password: string;
  /** OpenID Connect's document, which names the URLs that `client` lacks. */
  discoveryUrl?: string;
  resolve: (url: string) => string | undefined;
  /**
   * The sign-in window is closed, or a provider's Cross-Origin-Opener-Policy makes it look so. The two cannot be
   * told apart, so the attempt goes on.
   */
  onWindowGone: () => void;
  signal: AbortSignal;
}

function webUrl({ resolve }: Attempt, url = ''): string {
  const resolved = resolve(url);
  if (!resolved) throw new Error(t.notWeb(url));
  return resolved;
}

async function callProvider(url: string, request: ProviderRequest, signal: AbortSignal): Promise<Fields> {
  const reply = await providerReply(url, request, signal);
  if (!reply) throw new Error(t.unreachable(url));
  const fields = answerFields(reply.text);
  if (reply.status < 300) return fields;
  throw new Error(t.answered(reply.status, refusalIn(fields) || reply.text.slice(0, longestDetail)));
}

function callbackFields(state: string, signal: AbortSignal): Promise<Fields> {
  const channel = callbackChannel(state);
  return new Promise<Fields>((resolve) => {
    channel.onmessage = ({ data }: MessageEvent<Fields>) => {
      channel.postMessage('received');
      resolve(data);
    };
    signal.addEventListener('abort', () => resolve({}));
  }).finally(() => channel.close());
}

const exchange = (attempt: Attempt, url: string | undefined, grant: Fields): Promise<Fields> =>
  callProvider(webUrl(attempt, url), tokenRequest(attempt.client, grant), attempt.signal);

async function signIn(attempt: Attempt, popup: Window): Promise<Fields> {
  const { client, discoveryUrl, signal } = attempt;
  const needsDiscovery = discoveryUrl !== undefined && !(client.authorizationUrl && client.tokenUrl);
  const discovered = needsDiscovery
    ? await callProvider(webUrl(attempt, discoveryUrl), { method: 'GET', headers: [] }, signal)
    : {};
  const [state, verifier] = [randomWord(), randomWord()];
  const isCode = client.flow === 'authorizationCode';
  const url = new URL(webUrl(attempt, client.authorizationUrl || discovered.authorization_endpoint));
  const query = withoutBlanks({
    response_type: isCode ? 'code' : 'token',
    client_id: client.id,
    redirect_uri: callbackUrl,
    scope: client.scopes,
    state,
    ...(isCode && { code_challenge: challengeOf(verifier), code_challenge_method: 'S256' }),
  });
  for (const [name, value] of query) url.searchParams.set(name, value);
  const answer = callbackFields(state, signal);
  // The provider's page gets no hold on this one.
  popup.opener = null;
  popup.location.href = url.href;
  const watch = setInterval(() => popup.closed && attempt.onWindowGone(), windowPollMillis);
  const fields = await answer;
  clearInterval(watch);
  if (!isCode || !fields.code) return fields;
  const grant = {
    grant_type: 'authorization_code',
    code: fields.code,
    redirect_uri: callbackUrl,
    code_verifier: verifier,
  };
  return exchange(attempt, client.tokenUrl || discovered.token_endpoint, grant);
}

function runFlow(attempt: Attempt): Promise<Fields> {
  const { flow, tokenUrl, username, scopes: scope } = attempt.client;
  const { password } = attempt;
  if (flow === 'password')
    return exchange(attempt, tokenUrl, { grant_type: flow, username, password, scope });
  if (flow === 'clientCredentials')
    return exchange(attempt, tokenUrl, { grant_type: 'client_credentials', scope });
  // Opened before anything is awaited, while the click still permits it.
  const popup = open('', '_blank', 'popup,width=520,height=680');
  if (!popup) throw new Error(t.blocked);
  return signIn(attempt, popup).catch((error: unknown) => {
    popup.close();
    throw error;
  });
}

/** A failure is thrown with a sentence that can be shown. */
export async function getToken(attempt: Attempt): Promise<Token> {
  const fields = await runFlow(attempt);
  const token = tokenFrom(fields);
  if (!token) throw new Error(t.refused(refusalIn(fields)));
  return token;
}

import { environmentName, isRelayOnly, publicUrl } from '../gateway/gateways.js';
import { sendByRelay } from '../try/transport.js';
import type { ProviderRequest } from './oauth2-requests.js';

type Reply = { status: number; text: string } | undefined;

async function fromBrowser(url: string, init: ProviderRequest, signal: AbortSignal): Promise<Reply> {
  const worker = new Worker(new URL('./provider-worker.ts', import.meta.url), { type: 'module' });
  const reply = await new Promise<Reply>((resolve) => {
    worker.onmessage = ({ data }: MessageEvent<Reply>) => resolve(data);
    worker.onerror = () => resolve(undefined);
    signal.addEventListener('abort', () => resolve(undefined));
    worker.postMessage({ url, init });
  });
  worker.terminate();
  return reply;
}

/** Undefined if the provider cannot be reached. One behind the chosen gateway is called as its services are. */
export async function providerReply(
  url: string,
  request: ProviderRequest,
  signal: AbortSignal,
): Promise<Reply> {
  const root = new URL(publicUrl('')).href;
  if (!isRelayOnly.value || !url.startsWith(root)) return fromBrowser(url, request, signal);
  try {
    const { status, body } = await sendByRelay(
      { ...request, url: url.slice(root.length - 1) },
      signal,
      environmentName.value,
    );
    return { status, text: await new Response(body).text() };
  } catch {
    // The relay takes only the paths of listed services, and the provider may be none.
    return signal.aborted ? undefined : fromBrowser(url, request, signal);
  }
}

import { Router, type Request, type Response } from 'express';
import { version } from '../../config/version.js';
import { escapeMarkdown } from '../../export/markdown/markdown-blocks.js';
import { bufferRequest } from '../../proxy/body.js';
import { GatewayError } from '../../proxy/gateway-error.js';
import { Exporter } from '../exporter.js';
import { exchangeOf, leavingSignal, type HubParts } from '../hub-parts.js';
import { optionalParameter, requiredParameter } from '../query-parameter.js';
import { llmsIndex } from './llms-txt.js';
import { Reference } from './reference.js';

const MAX_MESSAGE_BYTES = 1024 ** 2;

/** The documentation for coding agents: as Markdown, and over MCP. */
export function agentRoutes(parts: HubParts): Router {
  const exporter = new Exporter(parts.workers);
  const referenceFor = (request: Request, response: Response): Reference =>
    new Reference(parts, request, leavingSignal(response));

  const markdown =
    (write: (reference: Reference, request: Request) => Promise<string>) =>
    async (request: Request, response: Response) => {
      const text = await write(referenceFor(request, response), request);
      response
        .set({ 'Cache-Control': 'private, no-cache', 'X-Content-Type-Options': 'nosniff' })
        .type('text/plain')
        .send(text);
    };

  async function everything(reference: Reference, request: Request): Promise<string> {
    const { view, baseUrl, signal } = reference;
    const service = optionalParameter(request, 'service');
    if (service === undefined && (await reference.services()).every(({ status }) => status === 'down'))
      return llmsIndex(reference, undefined);
    const prepared = await exporter.prepare(view, { format: 'markdown', service, baseUrl });
    exporter.checkRoom();
    const { bytes, skipped, stale } = await exporter.run(prepared, { signal });
    const note = (what: string, names: string[]): string =>
      names.length > 0 ? `\n> ${what}: ${escapeMarkdown(names.join(', '))}\n` : '';
    return (
      Buffer.from(bytes).toString() +
      note('Left out, for want of a document', skipped) +
      note('From the last good document', stale)
    );
  }

  return Router()
    .get(
      '/_gatefold/llms.txt',
      markdown((reference, request) => llmsIndex(reference, optionalParameter(request, 'service'))),
    )
    .get('/_gatefold/llms-full.txt', markdown(everything))
    .get(
      '/_gatefold/operation.md',
      markdown((reference, request) =>
        reference.operation(requiredParameter(request, 'service'), requiredParameter(request, 'operation')),
      ),
    )
    .all('/_gatefold/mcp', async (request, response) => {
      const exchange = exchangeOf(request);
      refuseForeignOrigin(request.get('Origin'), exchange.client.host, parts.settings().publicUrl);
      if (request.method !== 'POST')
        throw new GatewayError(405, 'This is an MCP endpoint, which takes POST', {
          headers: { Allow: 'POST' },
        });
      await bufferRequest(exchange, MAX_MESSAGE_BYTES);
      const reference = referenceFor(request, response);
      const headers = [...exchange.headers].filter(([name]) =>
        /^(accept|content-type|mcp-.*)$/i.test(name),
      ) as [string, string][];
      const init = {
        method: 'POST',
        headers,
        body: exchange.body as Buffer | undefined,
        signal: reference.signal,
      };
      const { answerMcp } = await import('./mcp-server.js');
      const answer = await answerMcp(
        reference,
        new globalThis.Request('http://localhost/mcp', init),
        version,
      );
      response.status(answer.response.status).setHeaders(answer.response.headers);
      response.set('Cache-Control', 'no-store').end(Buffer.from(answer.body));
    });
}

/**
 * The protocol requires this against DNS rebinding, where a foreign page's Origin and Host agree. So an origin
 * counts as the hub's own only if the configuration names it, or it is this machine's.
 */
function refuseForeignOrigin(origin: string | undefined, host: string, publicUrl: string | undefined): void {
  if (origin === undefined || origin === URL.parse(publicUrl ?? '')?.origin) return;
  const url = URL.parse(origin);
  if (url?.host === host.toLowerCase() && /^(localhost|127\.0\.0\.1|\[::1\])$/.test(url.hostname)) return;
  throw new GatewayError(403, 'The MCP endpoint takes no requests from pages of other origins');
}

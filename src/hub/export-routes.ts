import { json, Router, type Request, type Response } from 'express';
import pLimit from 'p-limit';
import { z } from 'zod';
import { messageOf } from '../config/problem.js';
import { asBaseUrl } from '../export/base-url.js';
import type { ExportedFile } from '../export/export-documents.js';
import type { Report } from '../export/format.js';
import { formats } from '../export/formats.js';
import { GatewayError } from '../proxy/gateway-error.js';
import type { ExportEvent, ExportFormatInfo, ExportRequest } from './api/export.js';
import type { ExportInput, exportServed } from './export-task.js';
import { loadedEntries } from './freshness.js';
import { exchangeOf, publicRoot, type HubParts } from './hub-parts.js';

const MAX_WAITING = 8;

/** A link can carry a query, so a query cannot choose the host that an exported collection calls. */
const querySchema = z.object({
  format: z.enum(formats.map(({ id }) => id)),
  service: z.string().optional(),
  language: z.enum(['en', 'zh']).optional(),
});

const bodySchema = querySchema.extend({
  baseUrl: z
    .string()
    .transform(asBaseUrl)
    .pipe(z.string('Invalid input: expected an http:// or https:// URL'))
    .optional(),
});

export function exportRoutes({ settings, catalog, logger }: HubParts): Router {
  // One at a time bounds the memory, and leaves the other threads to the catalog.
  const inTurn = pLimit(1);

  async function prepare(request: Request, wanted: ExportRequest): Promise<[ExportInput, skipped: string[]]> {
    // A service's groups are known only after its first fetch, and a file outlives the next refresh.
    await loadedEntries(catalog);
    await catalog.refresh({ id: wanted.service });
    const entries = catalog.entries().filter(({ id }) => id === (wanted.service ?? id));
    if (entries.length === 0) {
      const name = wanted.service === undefined ? 'to export' : JSON.stringify(wanted.service);
      throw new GatewayError(404, `There is no service ${name}`);
    }
    const copies = await Promise.all(entries.map(({ id }) => catalog.document(id)));
    const services = entries.flatMap(({ id, name }, index) => {
      const gzip = copies[index]?.gzip;
      return gzip ? [{ id, name, gzip }] : [];
    });
    const skipped = entries.filter((_, index) => !copies[index]).map(({ name }) => name);
    if (services.length === 0)
      throw new GatewayError(502, `There is no document yet of ${skipped.join(', ')}`);
    return [{ ...wanted, services, baseUrl: baseUrlFor(request, wanted.baseUrl) }, skipped];
  }

  /** Nothing may be awaited between this and `run`, or a burst would all find the same room. */
  function checkRoom(): void {
    if (inTurn.pendingCount < MAX_WAITING) return;
    throw new GatewayError(503, 'Too many exports are waiting. Try again in a moment', {
      headers: { 'retry-after': '5' },
    });
  }

  function baseUrlFor(request: Request, told: string | undefined): string {
    const root = publicRoot(request, settings());
    const { scheme, host } = exchangeOf(request).client;
    return settings().publicUrl === undefined ? (told ?? `${scheme}://${host}${root}`) : root;
  }

  async function run(input: ExportInput, response: Response, onProgress?: Report): Promise<ExportedFile> {
    const left = new AbortController();
    if (response.closed) left.abort();
    response.on('close', () => left.abort());
    const options = { signal: left.signal, onProgress };
    try {
      return await inTurn(() =>
        catalog.workers.run<typeof exportServed>('hub/export-task.js', 'exportServed', input, options),
      );
    } catch (cause) {
      if (left.signal.aborted) throw new GatewayError(499, 'The caller left before the export was done');
      logger.warn({ err: cause, format: input.format }, 'An export failed');
      throw new GatewayError(500, `The export failed: ${messageOf(cause)}`);
    }
  }

  const router = Router();

  router.get('/_gatefold/export/formats', (_request, response) => {
    response.json(formats.map(({ id, label, extension }): ExportFormatInfo => ({ id, label, extension })));
  });

  router.get('/_gatefold/export', async (request, response) => {
    const [input, skipped] = await prepare(request, read(querySchema, request.query));
    checkRoom();
    const { fileName, mediaType, bytes } = await run(input, response);
    if (skipped.length > 0) response.set('x-gatefold-skipped', skipped.map(encodeURIComponent).join(', '));
    response.attachment(fileName).type(mediaType).set('cache-control', 'no-store').end(bytes);
  });

  router.post('/_gatefold/export', json(), async (request, response) => {
    const [input, skipped] = await prepare(request, read(bodySchema, request.body ?? {}));
    checkRoom();
    const send = (event: ExportEvent): void => void response.write(`${JSON.stringify(event)}\n`);
    response.type('bin').set({ 'cache-control': 'no-store', 'x-accel-buffering': 'no' });
    send({ progress: 0 });
    try {
      const { bytes, ...file } = await run(input, response, (progress) => send({ progress }));
      send({ file: { ...file, size: bytes.length, skipped } });
      response.write(bytes);
    } catch (error) {
      send({ error: messageOf(error) });
    }
    response.end();
  });

  return router;
}

function read(schema: z.ZodType<ExportRequest>, given: unknown): ExportRequest {
  const { data, error } = schema.safeParse(given);
  if (data) return data;
  const causes = error.issues.map(({ path, message }) => `${path.join('.') || 'request'}: ${message}`);
  throw new GatewayError(400, causes.join('; '));
}

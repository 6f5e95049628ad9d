import type { IncomingMessage } from 'node:http';
import { z } from 'zod';
import { isError, type Problem } from '../../config/problem.js';
import { Properties } from '../../config/properties.js';
import { mask } from '../../config/secrets.js';
import { readRoutes } from '../../config/settings/routes.js';
import type { Json } from '../../openapi/json.js';
import { DocumentError } from '../../openapi/reading/document-error.js';
import { checkNesting, MAX_NESTING } from '../../openapi/reading/nesting.js';
import { GatewayError } from '../proxy/gateway-error.js';
import { reply, type Reply } from '../proxy/reply.js';
import { inStore } from './in-store.js';
import type { ActuatorParts, Operation } from './parts.js';

const largestBody = 1024 ** 2;
/** As much as a configuration file may have. */
const mostSaved = 8 * 1024 ** 2;

const oneRoute = z.record(z.string(), z.unknown());
const manyRoutes = z.array(z.looseObject({ id: z.string().min(1) }));

/** The writing half of `/actuator/gateway`. */
export function routeEdits({ apiRoutes, checkRoutes, settings, logger }: ActuatorParts): Operation[] {
  async function save(written: object[]): Promise<void> {
    const problems: Problem[] = [];
    const routes = readRoutes(
      Properties.from({ routes: written }, { file: 'route API' }).at('routes'),
      problems,
    );
    if (!problems.some(isError)) problems.push(...checkRoutes(routes));
    // A misspelt "filters" would otherwise leave the route without them, and nobody reads a warning here.
    const faults = problems.filter((problem) => isError(problem) || problem.code === 'ignored-key');
    if (faults.length > 0) throw new GatewayError(400, faults.map(({ message }) => message).join('\n'));
    if (JSON.stringify(routes).includes(mask)) {
      throw new GatewayError(
        400,
        `A value is "${mask}", which is how secrets are shown. Send the real value.`,
      );
    }
    const taken = routes.find(({ id }) => settings().routes.some((configured) => configured.id === id));
    if (taken)
      throw new GatewayError(
        409,
        `The route "${taken.id}" is in the configuration. Change it there, or use another id.`,
      );

    const ids = new Set(routes.map(({ id }) => id));
    const others = (await inStore(apiRoutes.saved())).filter(({ id }) => !ids.has(id));
    if (JSON.stringify([others, routes]).length > mostSaved)
      throw new GatewayError(413, 'The saved routes would have over 8 MB together. Delete some first.');

    await inStore(apiRoutes.save(routes));
    logger.info({ routes: routes.map(({ id }) => id) }, 'Routes were saved through the API');
  }

  async function saveOne({ id = '' }: Record<string, string>, request: IncomingMessage): Promise<Reply> {
    await save([{ ...(await readBody(request, oneRoute, 'a route as a JSON object')), id }]);
    return reply(201, undefined, { Location: `/routes/${encodeURIComponent(id)}` });
  }

  async function saveMany(_: unknown, request: IncomingMessage): Promise<Reply> {
    await save(await readBody(request, manyRoutes, 'a JSON array of routes, each with an id'));
    return reply(200);
  }

  async function remove({ id = '' }: Record<string, string>): Promise<Reply> {
    if (!(await inStore(apiRoutes.delete(id)))) {
      throw new GatewayError(404, `No route with the id "${id}" was added through this API`);
    }
    logger.info({ routes: [id] }, 'A route was deleted through the API');
    return reply(200);
  }

  async function refresh(): Promise<Reply> {
    await inStore(apiRoutes.publish());
    return reply(200);
  }

  return [
    { method: 'POST', path: '/gateway/routes/{id}', answer: saveOne },
    { method: 'POST', path: '/gateway/routes', answer: saveMany },
    { method: 'DELETE', path: '/gateway/routes/{id}', answer: remove },
    { method: 'POST', path: '/gateway/refresh', answer: refresh },
  ];
}

async function readBody<Body>(
  request: IncomingMessage,
  schema: z.ZodType<Body>,
  expected: string,
): Promise<Body> {
  const chunks: Buffer[] = [];
  let size = 0;
  for await (const chunk of request.iterator({ destroyOnReturn: false }) as AsyncIterable<Buffer>) {
    size += chunk.length;
    if (size > largestBody) {
      throw new GatewayError(413, 'The body is over 1 MB. Send fewer routes at once.', {
        headers: { Connection: 'close' },
      });
    }
    chunks.push(chunk);
  }
  try {
    const body = JSON.parse(new TextDecoder().decode(Buffer.concat(chunks))) as Json;
    checkNesting(body);
    return schema.parse(body);
  } catch (error) {
    if (error instanceof DocumentError)
      throw new GatewayError(400, `The body is nested over ${MAX_NESTING} levels deep`);
    throw new GatewayError(400, `The body must be ${expected}`);
  }
}

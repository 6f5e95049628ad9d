import { isInternal } from '../../core/hosts.js';
import { tailsOf } from '../../core/paths.js';
import { readDeclaration } from '../../openapi/deployment.js';
import { asArray, asObject, asText, compact, stringifyJson, type JsonObject } from '../../openapi/json.js';
import { serverOf } from '../../openapi/model/server.js';
import { cleanPathKey } from '../../openapi/path-key.js';
import { rawOperations } from '../../openapi/raw-operations.js';
import { removeOperations } from '../../openapi/remove-operations.js';
import { rewriteTexts, walk } from '../../openapi/walk.js';
import { hiddenOrigin } from '../addressing/origins.js';
import { hiddenTest, type HidingRule } from '../hiding.js';
import { pack, unpack, type Packed } from './packing.js';

/**
 * Takes out of an addressed document, in place, what a rule hides.
 *
 * @param isCompared The result goes only to a comparison, which needs the service's own paths and will not name them.
 */
export function hide(
  document: JsonObject,
  rule: HidingRule | undefined,
  { isCompared = false } = {},
): JsonObject {
  if (!rule) return document;
  const isHidden = hiddenTest(rule, serverOf(document).basePath);
  removeOperations(document, {
    // A model that no operation names may belong to anything.
    keepsUnused: rule.grants === undefined,
    isRemoved({ method, pathKey, operation }, isWebhook) {
      const { servicePath, unreachable } = asObject(operation['x-gatefold']);
      return isHidden({
        method,
        path: isWebhook ? undefined : pathKey,
        tags: asArray(operation.tags).flatMap((tag) => asText(tag) ?? []),
        address: { servicePath: asText(servicePath), unreachable: asText(unreachable) },
      });
    },
  });
  if (rule.isExternal) removeInternals(document, isCompared);
  return document;
}

export function hideOperations({ gzip, rule }: { gzip: Uint8Array; rule: HidingRule }): Packed {
  return pack(stringifyJson(hide(unpack(gzip), rule)));
}

/** Of any scheme or none, also as it stands in JSON text (`\/\/`) or in a query (`%2F%2F`). */
const anyOrigin =
  /((?:https?|wss?|lb)(?::|%3A))?(\/\/|\\\/\\\/|%2F%2F)(?:(?:(?!%2F)[^\s@/\\"'<>])*@)?(\[[\da-f:.]+\]|[\w-]+(?:\.[\w-]+)*(?<!_))((?::|%3A)\d+)?/gi;

function withoutPrivateHost(whole: string, ...[scheme = '', slashes, host, port]: string[]): string {
  // In `s3://bucket` and `myapp://callback`, a single word is no host.
  const isHost = scheme !== '' || port !== undefined || /[.[]/.test(host!);
  if (!isHost || !isInternal(`//${host}`)) return whole;
  return scheme && slashes === '//' ? hiddenOrigin : scheme + slashes + new URL(hiddenOrigin).host;
}

/** Lets `diff` tell the route's prefix from the service's own base. The reader sees each of these in the public paths. */
function publicServiceBases(document: JsonObject): string[] {
  const usual = readDeclaration(document['x-gatefold']).declaredServers ?? [];
  const operations = rawOperations(document).map(({ pathKey, operation }) => {
    const key = cleanPathKey(pathKey).template;
    const { declaredKey = key, declaredServers = usual } = readDeclaration(operation['x-gatefold']);
    const declared = declaredServers.map(({ base }) => base + declaredKey);
    return { key, paths: [asObject(operation['x-gatefold']).servicePath, ...declared] };
  });
  return tailsOf(serverOf(document).basePath).filter((base) =>
    operations.every(({ key, paths }) => paths.includes(base + key)),
  );
}

function removeInternals(document: JsonObject, keepsPaths: boolean): void {
  document['x-gatefold'] = keepsPaths
    ? { ...asObject(document['x-gatefold']), isPrivate: true }
    : { serviceBases: publicServiceBases(document) };
  for (const { operation } of rawOperations(document)) {
    const address = asObject(operation['x-gatefold']);
    const { origin, evidence, demands, servicePath, declaredKey, declaredServers } = address;
    const paths = keepsPaths && { servicePath, declaredKey, declaredServers };
    operation['x-gatefold'] = compact({ origin, evidence, demands, ...paths });
  }
  // Swagger 2 names its host without a scheme.
  if (isInternal(serverOf(document).origin) && document.host)
    Object.assign(document, { host: new URL(hiddenOrigin).host, schemes: ['https'] });
  walk(document, 'Document', (node) => {
    if (typeof node.in === 'string' && node['x-gatefold']) node['x-gatefold'] = {};
  });
  rewriteTexts(document, (text) => text.replace(anyOrigin, withoutPrivateHost));
}

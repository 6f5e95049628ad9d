import { asObject, asText, stringifyJson, type JsonObject } from '../../openapi/json.js';
import { serverOf } from '../../openapi/model/server.js';
import { removeOperations } from '../../openapi/remove-operations.js';
import { hiddenTest, type HidingRule } from '../hiding.js';
import { pack, unpack, type Packed } from './packing.js';

/** Takes out of an addressed document, in place, what a rule hides. */
export function hide(document: JsonObject, rule: HidingRule | undefined): JsonObject {
  if (!rule) return document;
  const isHidden = hiddenTest(rule, serverOf(document).basePath);
  removeOperations(document, ({ pathKey, operation }) =>
    isHidden({
      path: pathKey,
      address: { servicePath: asText(asObject(operation['x-gatefold']).servicePath) },
    }),
  );
  return document;
}

export function hideOperations({ gzip, rule }: { gzip: Uint8Array; rule: HidingRule }): Packed {
  return pack(stringifyJson(hide(unpack(gzip), rule)));
}

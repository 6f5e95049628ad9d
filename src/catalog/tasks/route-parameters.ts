import { asArray, asObject, asText, compact, type Json, type JsonObject } from '../../openapi/json.js';
import { identityOf } from '../../openapi/model/parameters.js';
import { cleanPathKey, pathVariables } from '../../openapi/path-key.js';
import type { RawOperation } from '../../openapi/raw-operations.js';
import { dereference } from '../../openapi/reference.js';
import type { AddedParameter } from '../addressing/addresser.js';
import type { PlannedOperation } from '../addressing/plan.js';

/** A list of parameters without those of the variables that a route has given a fixed value. */
export function withoutFixed(
  document: JsonObject,
  parameters: Json[],
  pathKey: string,
  servedKey: string,
): Json[] {
  const [before, after] = [pathKey, servedKey].map((key) => pathVariables(cleanPathKey(key).path));
  const fixed = before!.filter((name) => !after!.includes(name)).map((name) => `path ${name}`);
  if (fixed.length === 0) return parameters;
  return parameters.filter((node) => !fixed.includes(identityOf(asObject(dereference(document, node)))));
}

/** An operation's own parameters, with those that its route adds. */
export function servedParameters(
  document: JsonObject,
  { operation, pathItem, pathKey }: RawOperation,
  planned: PlannedOperation,
): Json | undefined {
  if (!planned.parameters && !pathKey.includes('{')) return operation.parameters;
  const own = withoutFixed(document, asArray(operation.parameters), pathKey, planned.path);
  if (!planned.parameters) return Array.isArray(operation.parameters) ? own : operation.parameters;

  const resolved = (node: Json): JsonObject => asObject(dereference(document, node));
  const declared = [...own, ...asArray(pathItem.parameters)].map(resolved);
  const isSwagger = document.openapi === undefined;
  const added = new Map<string, JsonObject>();
  for (const parameter of isSwagger ? withCookieHeader(planned.parameters) : planned.parameters) {
    const identity = identityOf({ in: parameter.in, name: parameter.name });
    const written = added.get(identity) ?? declared.find((each) => identityOf(each) === identity);
    // The mark keeps a comparison with the service's own document from seeing a new parameter.
    const mark = compact({ 'x-gatefold': written ? undefined : compact({ route: planned.address.route }) });
    added.set(identity, { ...parameterOf(parameter, written, isSwagger), ...mark });
  }
  return [...added.values(), ...own.filter((node) => !added.has(identityOf(resolved(node))))];
}

/** Where the service documents the parameter too, its words stay, and so does its type if the route takes any value. */
function parameterOf(added: AddedParameter, written: JsonObject | undefined, isSwagger: boolean): JsonObject {
  const values = compact({ default: added.default, enum: added.enum, pattern: added.pattern });
  if (written && added.default === undefined) return { ...written, required: true };
  const description = asText(written?.description) ?? added.description;
  const parameter = { name: added.name, in: added.in, description, required: true };
  const schema = { type: 'string', ...values };
  if (isSwagger) return compact({ ...parameter, ...schema, 'x-example': added.example });
  return compact({ ...parameter, schema, example: added.default ?? added.example });
}

/** Swagger 2 has no cookie parameters. */
function withCookieHeader(parameters: AddedParameter[]): AddedParameter[] {
  const cookies = parameters.filter((each) => each.in === 'cookie');
  if (cookies.length === 0) return parameters;
  const header: AddedParameter = {
    in: 'header',
    name: 'Cookie',
    description: cookies.map(({ description }) => description).join(' '),
    default: cookies.map((each) => `${each.name}=${each.default ?? each.example ?? ''}`).join('; '),
  };
  return [...parameters.filter((each) => each.in !== 'cookie'), header];
}

import { createHash } from 'node:crypto';
import { checkCall, responseFor } from '../../openapi/drift/check-call.js';
import type { CallFinding } from '../../openapi/drift/finding.js';
import type { Content, Operation } from '../../openapi/model/model-types.js';
import { childPath } from '../../openapi/schema/fields.js';
import { withVariants } from '../../openapi/schema/members.js';
import type { Schema } from '../../openapi/schema/schema.js';

/**
 * A digest of what an operation says in the place of a finding. No value is kept with which a call could be
 * checked again, so this is how a correction is noticed, and why an edit elsewhere ends no finding.
 */
export function basisOf(operation: Operation, finding: CallFinding): string {
  return createHash('sha1')
    .update(JSON.stringify(claimsOf(operation, finding)))
    .digest('base64url')
    .slice(0, 12);
}

function claimsOf(operation: Operation, finding: CallFinding): unknown {
  const [, place = '', name = '', path = ''] =
    /^(query|request|response) (\S+)(?: body)? ?(.*)$/s.exec(finding.location) ?? [];
  if (place === 'query') {
    if (name === '*') return operation.parameters.map((parameter) => parameter.name).sort();
    return checkCall(operation, { status: 200, queryNames: [name] }).findings.some(
      ({ code }) => code === finding.code,
    );
  }
  if (finding.code === 'undocumented-status') return responseFor(operation, Number(name)) === undefined;
  // A request's location has no status, so that its path comes straight after the first `body`.
  const inBody = place === 'request' ? finding.location.slice('request body '.length) : path;
  const holder =
    place === 'request' ? operation.body : operation.responses.find(({ status }) => status === name);
  const schemas = (holder?.contents ?? []).flatMap(({ schema }: Content) => schema ?? []);
  return [...new Set(claimsAt(schemas, '', inBody, finding))].sort();
}

function claimsAt(given: Schema[], here: string, target: string, finding: CallFinding): string[] {
  const schemas = withVariants(given);
  const properties = schemas.flatMap((schema) => schema.properties);
  const types = schemas.flatMap((schema) => schema.types);
  const names = properties.map(({ name }) => `field ${name}`);
  if (here === target) return finding.envelope === undefined ? types : [...types, ...names];

  const below = (path: string, inner: Schema[]): string[] => {
    const leadsThere =
      path.length > here.length && target.startsWith(path) && /^($|[.[])/.test(target.slice(path.length));
    return leadsThere && inner.length > 0 ? [`at ${path}`, ...claimsAt(inner, path, target, finding)] : [];
  };
  const demands = properties
    .filter(({ name }) => finding.code === 'missing-field' && childPath(here, name) === target)
    .map(({ required, schema }) =>
      String([required, schema.nullable, schema.readOnly, schema.writeOnly, schema.default !== undefined]),
    );
  const deeper = [
    ...properties.flatMap(({ name, schema }) => below(childPath(here, name), [schema])),
    ...below(
      `${here}[]`,
      schemas.flatMap(({ items }) => items ?? []),
    ),
    ...below(
      childPath(here, '*'),
      schemas.flatMap(({ additionalProperties: values }) => values || []),
    ),
  ];
  if (deeper.length > 0) return [...demands, ...deeper];
  // The field is not described. It would be covered by a map, too.
  const isOpen = schemas.some(
    (schema) => schema.keyword('additionalProperties') || schema.keyword('patternProperties'),
  );
  return [...types, String([isOpen, properties.length > 0]), ...(target.endsWith('*') ? names : [])];
}

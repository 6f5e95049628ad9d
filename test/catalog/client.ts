import { call } from '../support/http.js';
import { operationsOf } from './hub.js';

/** Each operation with its parameters, in the shape of Swagger 2. */
export function documentedOperations(document) {
  const items = Object.values(document.paths).flatMap((item) =>
    Object.values(item)
      .filter((operation) => operation['x-gatefold'])
      .map((operation) => [...(item.parameters ?? []), ...(operation.parameters ?? [])]),
  );
  return operationsOf(document).map((operation, index) => ({
    ...operation,
    parameters: items[index].map(({ schema, ...parameter }) => ({ ...parameter, ...schema })),
  }));
}

/** Calls an operation as a generated client would: with each parameter at its default or example, or else at 42. */
export function callAsDocumented(origin, { method, url, parameters }) {
  const valuesIn = (place) =>
    Object.fromEntries(
      parameters
        .filter((each) => each.in === place)
        .map((each) => [each.name, each.default ?? each.example ?? each['x-example'] ?? '42']),
    );
  const path = url.replace(/\{(\w+)(?:=([^}]+))?\}/g, (written, name, pattern = '*') => {
    if (!(name in valuesIn('path'))) throw new Error(`${url} has no parameter for ${written}`);
    return pattern.replace(/\*+/g, valuesIn('path')[name]);
  });
  const query = new URLSearchParams(valuesIn('query')).toString();
  const cookie = new URLSearchParams(valuesIn('cookie')).toString();
  const headers = { ...valuesIn('header'), ...(cookie && { cookie }) };
  return call(origin, encodeURI(path) + (query && `?${query}`), { method, headers });
}

import { printable } from '../../../core/markup-text.js';
import type { Json } from '../../../openapi/json.js';
import type { Operation, Parameter } from '../../../openapi/model/model-types.js';
import { parameterPairs, parameterText } from '../../../openapi/model/parameter-style.js';
import { sampleOfParameter } from '../../../openapi/sample/sample.js';
import { valueText } from '../../../openapi/schema/schema-label.js';
import type { Context } from '../manual/context.js';
import { credentialsOf, type Credentials } from './auth.js';
import { bodyOf } from './body.js';
import { literal, type Variables } from './variables.js';

interface Pair {
  key: string;
  value: string;
  disabled?: boolean;
  description?: string;
}

/** A request that can be sent as it is. An optional parameter is on only if the document has an example of it. */
export function requestOf(operation: Operation, context: Context, all: Variables): object {
  const origin = operation.address?.origin;
  const variables = all.of(origin);
  const { auth, keys } = credentialsOf(operation.security, variables, context.baseUrl);
  const pairsIn = (location: Parameter['in']): Pair[] => pairsOf(operation.parameters, keys, location);
  const { body, contentType } = operation.body ? bodyOf(operation.body) : {};
  const cookies = pairsIn('cookie');
  const sent = cookies.filter(({ disabled }) => !disabled);
  const cookie = (sent.length > 0 ? sent : cookies).map(({ key, value }) => `${key}=${value}`).join('; ');
  const header = [
    ...(contentType ? [{ key: 'Content-Type', value: literal(contentType) }] : []),
    ...pairsIn('header').filter(({ key }) => !body || key.toLowerCase() !== 'content-type'),
    ...(cookie ? [{ key: 'Cookie', value: cookie, disabled: sent.length === 0 }] : []),
  ].map(asHeader);
  const root = variables.root(literal(origin ?? context.baseUrl ?? operation.origin));
  return { method: operation.method, url: urlOf(operation, root, pairsIn('query')), header, body, auth };
}

/** Postman leaves alone what has a meaning in a URL, and also `[`, `]`, `|`, `^` and `\``, which Tomcat refuses. */
function encode(text: string): string {
  return printable(text).replace(/[%&+=#?/;,{}[\]|^`\\\n\t]/g, encodeURIComponent);
}

/** Newman ends on a header that HTTP cannot carry. */
function asHeader(pair: Pair): Pair {
  if (!/^[\w!#$%&'*+.^`|~-]+$/.test(pair.key)) {
    return {
      ...pair,
      disabled: true,
      description: 'Switched off, because HTTP allows no header of this name.',
    };
  }
  const value = printable(pair.value).replace(/[^ -~]+/g, encodeURIComponent);
  if (value === pair.value) return pair;
  return { ...pair, value, description: 'Percent-encoded as UTF-8, because a header holds only ASCII.' };
}

function pairsOf(parameters: Parameter[], apiKeys: Credentials['keys'], location: Parameter['in']): Pair[] {
  const keys = apiKeys.filter((key) => key.in === location);
  const escape = location === 'header' ? (text: string) => literal(text).replace(/\p{Cc}+/gu, ' ') : encode;
  const declared = parameters
    .filter((parameter) => parameter.in === location)
    .filter(({ name }) => !keys.some(({ key }) => key.toLowerCase() === name.toLowerCase()))
    .flatMap((parameter) => {
      const { name, required, examples, schema } = parameter;
      const disabled = !required && examples.length === 0 && schema.examples.length === 0;
      const value = valueOf(parameter);
      const pairs =
        location === 'header'
          ? [[name, parameterText(name, value, parameter, escape)] as const]
          : parameterPairs(name, value, parameter, escape);
      return pairs.map(([key, text]) => ({ key: escape(key), value: text, disabled }));
    });
  return [...declared, ...keys.map(({ key, value }) => ({ key: escape(key), value }))];
}

const encodeSegments = (text: string): string => text.split('/').map(encode).join('/');

function valueOf(parameter: Parameter): Json {
  const value = sampleOfParameter(parameter);
  return parameter.mediaType ? valueText(value) : value;
}

function urlOf({ basePath, path, parameters }: Operation, root: string, query: Pair[]): object {
  const values = new Map(
    parameters
      .filter((parameter) => parameter.in === 'path')
      .map((parameter) => [
        parameter.name,
        parameterText(
          parameter.name,
          valueOf(parameter),
          parameter,
          parameter.pathPattern ? encodeSegments : encode,
        ),
      ]),
  );
  const variable: Pair[] = [];
  // Postman's path variables are whole segments, so one that shares its segment is filled in.
  const segments = (basePath + path)
    .split('/')
    .slice(1)
    .map((segment) => {
      const [, key = ''] = /^\{([\w-]+)\}$/.exec(segment) ?? [];
      const value = values.get(key);
      if (value === undefined) {
        return segment.replace(
          /\{([^{}]+)\}|[{}]/g,
          (written, name: string) => values.get(name) ?? encode(written),
        );
      }
      variable.push({ key, value });
      return `:${key}`;
    });
  const search = query.flatMap(({ key, value, disabled }) => (disabled ? [] : `${key}=${value}`)).join('&');
  const raw = `${root}/${segments.join('/')}${search && `?${search}`}`;
  return { raw, host: [root], path: segments, query, variable };
}

import type { Exchange } from '../../proxy/exchange.js';
import { GatewayError } from '../../proxy/gateway-error.js';

export type Template = (exchange: Exchange) => string;

const variable = /\{([^{}:/]+)\}/g;

/** Expands `{name}` with what the predicates captured. `encode` is for each value, `absent` for a name not captured. */
function template(
  source: string,
  encode: (value: string) => string,
  absent: (reference: string) => string,
): Template {
  if (!source.includes('{')) return () => source;
  return ({ variables }) =>
    source.replace(variable, (reference, name: string) =>
      Object.hasOwn(variables, name) ? encode(variables[name]!) : absent(reference),
    );
}

/** Headers travel as Latin-1, so any other text is sent as its UTF-8 bytes. */
export const headerBytes = (value: string): string =>
  /[^\0-\xff]/.test(value) ? Buffer.from(value).toString('latin1') : value;

/** Braces that name no variable stay, so that a header can hold JSON. */
export function headerTemplate(source: string): Template {
  const encode = (value: string): string => {
    if (/[^\t -~\x80-\u{10ffff}]/u.test(value))
      throw new GatewayError(400, 'The path holds a control character');
    return headerBytes(value);
  };
  return template(headerBytes(source), encode, (reference) => reference);
}

export function urlTemplate(source: string, encode: (value: string) => string): Template {
  return template(source, encode, (reference) => {
    throw new GatewayError(500, `The route's predicates captured no ${reference}`);
  });
}

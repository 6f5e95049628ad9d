import { parseSetCookie } from 'cookie';

/** A cookie in a `Cookie` header, or the cookie or an attribute in a `Set-Cookie` header. */
export interface CookiePair {
  /** Empty if there is no "=". */
  name: string;
  /** Not percent-decoded, and with its quotes. */
  value: string;
  /** As it was written, with the spaces around it. */
  text: string;
}

const verbatim = { decode: (value: string) => value };

/** Each pair is parsed alone, because `parseCookie` keeps only the first of the cookies that share a name. */
export const cookiePairs = (...headers: string[]): CookiePair[] =>
  headers
    .flatMap((header) => header.split(';'))
    .map((text) => {
      const { name, value = '' } = parseSetCookie(text, verbatim);
      return { name, value, text };
    });

export const joinCookies = (pairs: CookiePair[]): string => pairs.map(({ text }) => text.trim()).join('; ');

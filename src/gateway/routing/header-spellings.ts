import type { HeaderList } from '../proxy/header-list.js';

/**
 * What is left of a header's name in the laxest server. CGI reads `-` as `_`, PHP also `.`, and
 * some servers do so with every character that is no letter or digit.
 */
export const foldHeaderName = (name: string): string => name.toLowerCase().replace(/[^a-z\d]/g, '');

/** Gives the function that removes these headers in every spelling, so that a client cannot speak for the gateway. */
export function headerRemover(names: readonly string[]): (headers: HeaderList) => void {
  const spellings = names.map((name) => ['', ...foldHeaderName(name), ''].join('[^a-z\\d]*'));
  const pattern = new RegExp(`^(?:${spellings.join('|')})$`, 'i');
  const isTrusted = (name: string): boolean => pattern.test(name);
  return (headers) => headers.deleteWhere(isTrusted);
}

import { tempFolder } from '../support/cleanup.js';
import { runCli } from '../support/cli.js';
import { shopDocument } from '../traffic/shop.js';

/** The shop's document after `edit`. */
export function edited(edit) {
  const document = shopDocument();
  edit(document);
  return document;
}

/** Runs `gatefold impact` with a document as `name`, in a folder that also has `files`. */
export function impactOf({ url }, document, { name = 'shop', args = [], files } = {}) {
  const text = typeof document === 'string' ? document : JSON.stringify(document);
  return runCli(['impact', url, `${name}=api.json`, ...args], {
    cwd: tempFolder({ 'api.json': text, ...files }),
  });
}

/** The hub's own report on a document. */
export const askHub = (hub, document, { query = 'service=shop', headers } = {}) =>
  hub.call(`/_gatefold/impact?${query}`, { method: 'POST', headers, body: JSON.stringify(document) });

export const breaksIn = ({ changes }) =>
  changes.flatMap(({ verdict, operation, code, use, callers }) =>
    verdict === 'breaking' ? [operation, code, use, ...callers.map(({ name }) => name)].join(' ') : [],
  );

/** The pages of a springdoc service that has these documents as its groups. */
export function pagesOfGroups(groups) {
  const urls = Object.keys(groups).map((name) => ({ name, url: `/v3/api-docs/${name}` }));
  const pages = urls.map(({ name, url }) => [url, groups[name]]);
  return { '/v3/api-docs/swagger-config': { urls }, ...Object.fromEntries(pages) };
}

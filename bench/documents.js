import { serve } from './servers.js';

const words = 'order invoice customer parcel refund coupon basket address review stock ticket'.split(' ');
const json = (schema) => ({ 'application/json': { schema } });

function schemaFor(noun) {
  const field = (word) => [
    `${word}Code`,
    { type: 'string', description: `The ${word} that this ${noun} belongs to` },
  ];
  return { type: 'object', properties: { id: { type: 'integer' }, ...Object.fromEntries(words.map(field)) } };
}

/** An OpenAPI 3 document as text. It has two operations and one schema for each path. */
export function generateDocument(title, operations) {
  const paths = {};
  const schemas = {};
  for (let index = 0; index < operations / 2; index++) {
    const noun = words[index % words.length];
    const name = `${title}-${noun}${index}`;
    const content = json({ $ref: `#/components/schemas/${name}` });
    const operation = (verb) => ({
      tags: [noun],
      summary: `${verb} one ${noun} of ${title}`,
      parameters: [{ name: 'id', in: 'path', required: true, schema: { type: 'integer' } }],
      responses: { 200: { description: `The ${noun}`, content }, 404: { description: `No such ${noun}` } },
    });
    schemas[name] = schemaFor(noun);
    paths[`/${noun}${index}/{id}`] = {
      get: operation('Read'),
      put: { ...operation('Replace'), requestBody: { content } },
    };
  }
  return JSON.stringify({ openapi: '3.0.3', info: { title, version: '1' }, paths, components: { schemas } });
}

/** A service that has whatever `text()` gives at springdoc's path. */
export const serveDocument = (text) =>
  serve((request, response) =>
    request.url === '/v3/api-docs' ? response.end(text()) : response.writeHead(404).end(),
  );

/** Gives a document a new extension, so that no cache can spare the gateway the work of reading it. */
export const asRelease = (text, release) =>
  text.trimStart().startsWith('{')
    ? text.replace('{', `{"x-release":${release},`)
    : `${text}\nx-release: ${release}\n`;

export async function listServices({ url }, query) {
  return (await fetch(`${url}/_gatefold/services?${query}`)).json();
}

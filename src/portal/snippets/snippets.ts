import type { ApiRequest } from '../../openapi/request/api-request.js';
import { curlSnippet } from './curl.js';
import { fetchSnippet } from './fetch.js';
import { javaSnippet } from './java.js';
import { pythonSnippet } from './python.js';

/** Each writes a program that sends the request to `url`. Files are read by name from the working folder. */
export const snippetWriters = new Map<string, (request: ApiRequest, url: string) => string>([
  ['curl', curlSnippet],
  ['fetch', fetchSnippet],
  ['Java', javaSnippet],
  ['Python', pythonSnippet],
]);

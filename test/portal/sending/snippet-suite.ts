import { execFile } from 'node:child_process';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { buffer } from 'node:stream/consumers';
import { promisify } from 'node:util';
import { snippetWriters } from '../../../src/portal/snippets/snippets.js';
import { tempFolder } from '../../support/cleanup.js';
import { serve } from '../../support/http.js';
import { partsOf } from '../../support/multipart.js';

const awkward = `it's "q" \\ \\u0041 $HOME $(echo no) \`echo no\` \${x} !! %s ''' """" ;type=a/b`;
const manyLines = `@{\n  "id": 9223372036854775807,  \n\n  "text": "${awkward} 中文 😀"\n}"\\`;
const bytes = Buffer.from([0, 255, 13, 10, 128]);
const fileName = "it's a, b;c.bin";
const file = new File([bytes], fileName);

const parts = [
  { name: 'note', value: `@${awkward} 中文` },
  { name: 'files', value: file, contentType: 'image/png' },
  { name: 'files', value: file, contentType: 'application/octet-stream' },
  { name: 'meta', value: manyLines, contentType: 'application/json' },
];
const json = [['Content-Type', 'application/json']];

const cases = {
  'an encoded URL and awkward headers': {
    method: 'GET',
    url: '/a%20b/%E4%B8%AD;v=1?q=a%27b&r=$x,(y)*!',
    headers: [
      ['X-Odd', awkward],
      ['X-Empty', ''],
      ['Cookie', 'a=1; b=2'],
    ],
  },
  'a body of many lines': { method: 'PUT', headers: json, body: manyLines },
  'a body of one line': { method: 'PATCH', headers: json, body: awkward },
  'control characters': { method: 'DELETE', headers: json, body: `a\r\n\t\x1b[0m\x03\u2028\u0085${awkward}` },
  'a file': { method: 'POST', headers: [['Content-Type', 'image/png']], body: file },
  'a form with files and a JSON part': { method: 'POST', body: { mediaType: 'multipart/form-data', parts } },
  'mixed parts': { method: 'POST', body: { mediaType: 'multipart/mixed', parts } },
  'an empty form': {
    method: 'POST',
    headers: [['Content-Type', 'application/x-www-form-urlencoded']],
    body: '',
  },
  'an empty multipart form': {
    method: 'POST',
    headers: [['Content-Type', 'multipart/form-data; boundary=b']],
    body: '--b--\r\n',
  },
  'a HEAD request': { method: 'HEAD' },
  'a GET with a body': { method: 'GET', headers: json, body: '{"a":1}' },
  'a header that is not ASCII': { method: 'GET', headers: [['X-Name', '张三']] },
};

/** Runs what `language` writes for each case, as `command FILE`, and compares what arrives with the request. */
export function testSnippets(language, command, scriptName, { except = [] } = {}) {
  test.each([true, false])('follows a redirect only if the form does: %s', async (followsRedirects) => {
    const service = await serve(({ url }, response) =>
      url === '/x' ? response.writeHead(302, { location: '/y' }).end('stayed') : response.end('followed'),
    );
    const request = { method: 'GET', headers: [], followsRedirects };
    const cwd = tempFolder({ [scriptName]: snippetWriters.get(language)(request, `${service.url}/x`) });
    const { stdout } = await promisify(execFile)(command, [scriptName], {
      cwd,
      env: { PATH: process.env.PATH },
    });
    expect(stdout.trim()).toBe(followsRedirects ? 'followed' : 'stayed');
  });

  test.each(Object.entries(cases).filter(([name]) => !except.includes(name)))(
    'sends %s',
    async (_name, given) => {
      const request = { url: '/x', headers: [], ...given };
      const received = [];
      const service = await serve(async (incoming, response) => {
        received.push({ incoming, body: await buffer(incoming) });
        response.end('done');
      });
      const folder = tempFolder({ [fileName]: bytes });
      writeFileSync(
        join(folder, scriptName),
        snippetWriters.get(language)(request, service.url + request.url),
      );
      const { stdout } = await promisify(execFile)(command, [scriptName], {
        cwd: folder,
        env: { PATH: process.env.PATH },
      });

      expect(received).toHaveLength(1);
      const [{ incoming, body }] = received;
      expect([incoming.method, incoming.url]).toEqual([request.method, request.url]);
      for (const [name, value] of request.headers) {
        expect(Buffer.from(incoming.headers[name.toLowerCase()], 'latin1').toString()).toBe(value);
      }
      if (request.method !== 'HEAD') expect(stdout).toContain('done');
      const contentOf = (value = '') => (value === file ? bytes : Buffer.from(value));
      if (!request.body?.parts) return expect(body).toEqual(contentOf(request.body));
      expect(incoming.headers['content-type']).toContain(`${request.body.mediaType}; boundary=`);
      expect(partsOf(body, incoming.headers['content-type'])).toEqual(
        parts.map(({ name, value, contentType }) => ({
          name,
          contentType,
          fileName: value.name,
          bytes: contentOf(value),
        })),
      );
    },
  );
}

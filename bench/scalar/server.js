import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { install } from '../../scripts/prepare.js';
import { serve } from '../servers.js';

const folder = join(import.meta.dirname, 'node_modules/@scalar/api-reference');

// Its build in several chunks, which loads less at first than the single file does. What would reach
// another host is turned off, and the policy refuses it too.
const page = `<!doctype html><meta charset="utf-8"><div id="app"></div><script type="module">
import { createApiReference } from './standalone.esm.js';
createApiReference('#app', {
  url: '/document', withDefaultFonts: false, telemetry: false, agent: { disabled: true }, showDeveloperTools: 'never',
});
</script>`;
const policy = "default-src 'self' 'unsafe-inline' 'unsafe-eval' data: blob:";

/** Serves Scalar's page for a document, from memory and gzipped as the gateway's own files are. */
export async function serveScalar(document) {
  install(import.meta.dirname);
  const files = new Map([
    ['/index.html', ['text/html', gzipSync(page)]],
    ['/document', ['application/json', gzipSync(document)]],
  ]);
  const { url } = await serve(({ url: path }, response) => {
    if (!files.has(path) && /^(\/chunks)?\/[\w.-]+\.js$/.test(path)) {
      files.set(path, ['text/javascript', gzipSync(readFileSync(join(folder, 'dist/browser', path)))]);
    }
    if (!files.has(path)) return response.writeHead(404).end();
    const [type, body] = files.get(path);
    response.writeHead(200, {
      'content-type': type,
      'content-encoding': 'gzip',
      'content-security-policy': policy,
    });
    response.end(body);
  });
  return { url, version: JSON.parse(readFileSync(join(folder, 'package.json'), 'utf8')).version };
}

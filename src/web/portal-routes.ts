import { createHash } from 'node:crypto';
import { readFile } from 'node:fs/promises';
import { extname, join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { Router, type Request, type Response } from 'express';
import type { Branding } from '../config/settings/branding.js';
import { brandingRoutes, brandPage } from './branding-routes.js';

const root = fileURLToPath(new URL('../portal', import.meta.url));

/** `script` is a page's one inline script, which is allowed by its hash. */
const pageHeaders = (script?: string) => ({
  'Cache-Control': 'no-cache',
  'Content-Security-Policy': [
    "default-src 'none'",
    `script-src 'self'${script ? ` 'sha256-${createHash('sha256').update(script).digest('base64')}'` : ''}`,
    "style-src 'self'",
    "img-src 'self' data: blob:",
    "connect-src 'self'",
    "base-uri 'none'",
    "form-action 'none'",
    "frame-ancestors 'self'",
  ].join('; '),
  'Referrer-Policy': 'same-origin',
  'X-Content-Type-Options': 'nosniff',
});

/** An asset's name holds the hash of its content, so it never changes. */
const assetHeaders = {
  'Cache-Control': 'private, max-age=31536000, immutable',
  Vary: 'Accept-Encoding',
  'X-Content-Type-Options': 'nosniff',
};

const encodings = [
  { name: 'br', suffix: '.br' },
  { name: 'gzip', suffix: '.gz' },
];

function sendAsset(request: Request<{ name: string }>, response: Response, next: () => void): void {
  const { name } = request.params;
  if (!/^[\w-]+\.(js|css|svg)$/.test(name)) return next();
  const encoding = encodings.find((each) => request.acceptsEncodings(each.name));
  const headers = { ...assetHeaders, ...(encoding && { 'Content-Encoding': encoding.name }) };
  const file = `_gatefold/assets/${name}${encoding?.suffix ?? ''}`;
  response.type(extname(name)).sendFile(file, { root, headers, cacheControl: false }, (error) => {
    if (!error || response.headersSent) return;
    response.removeHeader('Content-Type');
    next();
  });
}

/** The portal's two pages and its assets, as vite built them. */
export function portalRoutes(branding: () => Branding): Router {
  return Router({ strict: true })
    .get('/doc.html', async (_request, response) => {
      const html = await readFile(join(root, 'doc.html'), 'utf8');
      const script = /<script>([^]*?)<\/script>/.exec(html)?.[1]?.replaceAll('\r\n', '\n');
      response.set(pageHeaders(script)).send(brandPage(html, branding()));
    })
    .get('/_gatefold/oauth2-callback.html', (_request, response) => {
      response.sendFile('_gatefold/oauth2-callback.html', {
        root,
        headers: pageHeaders(),
        cacheControl: false,
      });
    })
    .get('/_gatefold/assets/:name', sendAsset)
    .use(brandingRoutes(branding));
}

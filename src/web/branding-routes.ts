import { readFile } from 'node:fs/promises';
import { extname } from 'node:path';
import { Router } from 'express';
import type { Branding } from '../config/settings/branding.js';
import { decodeBytes } from '../core/text.js';
import { GatewayError } from '../gateway/proxy/gateway-error.js';

const headers = {
  'Cache-Control': 'private, no-cache',
  // An SVG that is opened on its own could run scripts in the portal's origin.
  'Content-Security-Policy': "default-src 'none'; style-src 'unsafe-inline'; img-src data:; sandbox",
  'X-Content-Type-Options': 'nosniff',
};

const escapeHtml = (text: string): string => text.replace(/[&<>"]/g, (mark) => `&#${mark.charCodeAt(0)};`);

/** Writes the team's title and logo into doc.html, so that the portal's first frame already has them. */
export function brandPage(html: string, { title, logo, home }: Branding): string {
  const homeLink = home ? '<link rel="help" href="./_gatefold/home" />' : '';
  return html
    .replace(/<link rel="icon"[^>]*>/, (own) => (logo ? '<link rel="icon" href="./_gatefold/logo" />' : own))
    .replace(/<title>.*<\/title>/, (own) => (title ? `<title>${escapeHtml(title)}</title>` : own) + homeLink);
}

/** The team's logo and home page. Each is read when it is asked for, so an edit needs no restart. */
export function brandingRoutes(branding: () => Branding): Router {
  async function read(key: 'logo' | 'home'): Promise<{ bytes: Buffer; extension: string }> {
    const file = branding()[key];
    if (file === undefined) throw new GatewayError(404, `gatefold.docs.${key} is not set`);
    try {
      return { bytes: await readFile(file), extension: extname(file) };
    } catch (cause) {
      throw new GatewayError(404, `The file in gatefold.docs.${key} cannot be read`, { cause });
    }
  }

  return Router({ strict: true })
    .get('/_gatefold/logo', async (_request, response) => {
      const { bytes, extension } = await read('logo');
      response.set(headers).type(extension).send(bytes);
    })
    .get('/_gatefold/home', async (_request, response) => {
      const { text, doubtfulLine } = decodeBytes((await read('home')).bytes);
      if (doubtfulLine !== undefined)
        throw new GatewayError(
          503,
          'The file in gatefold.docs.home is in an unknown encoding. Save it as UTF-8.',
        );
      response.set(headers).type('text/markdown').send(text);
    });
}

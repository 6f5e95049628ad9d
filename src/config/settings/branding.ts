import { statSync } from 'node:fs';
import { dirname, extname, isAbsolute, resolve } from 'node:path';
import { z } from 'zod';
import { reportTo, type Problem } from '../problem.js';
import type { Properties } from '../properties.js';

/** The keys under `gatefold.docs` with which a team makes the portal its own. */
export const brandingKeys = {
  /** Stands in place of "Gatefold" in the sidebar and the browser's tab. */
  title: z.string().optional(),
  /** An image file, for the sidebar and the browser's tab. */
  logo: z.string().optional(),
  /** A Markdown file, shown on the front page. */
  home: z.string().optional(),
};

export type Branding = Partial<Record<keyof typeof brandingKeys, string>>;

const largestFile = 8 * 1024 ** 2;

const imageExtensions = ['.svg', '.png', '.jpg', '.jpeg', '.gif', '.webp', '.avif', '.ico'];

/** Makes the files' paths absolute. One that cannot be used is a warning: it is no reason to refuse the routes. */
export function resolveBranding(branding: Branding, properties: Properties, problems: Problem[]): void {
  for (const key of ['logo', 'home'] as const) {
    const written = branding[key];
    branding[key] = undefined;
    if (!written) continue;
    const origin = properties.originOf(`gatefold.docs.${key}`);
    const isFromFile = origin?.file !== undefined && (isAbsolute(origin.file) || origin.line !== undefined);
    const file = resolve(isFromFile ? dirname(origin.file!) : '.', written);
    const fault = faultOf(key, written, file);
    if (fault) {
      const message = `gatefold.docs.${key} is ignored: ${fault}`;
      reportTo(problems, origin).warn('invalid-value', message);
    } else branding[key] = file;
  }
}

function faultOf(key: 'logo' | 'home', written: string, file: string): string | undefined {
  if (/^https?:\/\//i.test(written)) {
    return 'the portal loads nothing from another host. Save the file beside the configuration, and name it here.';
  }
  if (key === 'logo' && !imageExtensions.includes(extname(file).toLowerCase())) {
    return `the file's name must end in one of ${imageExtensions.join(', ')}.`;
  }
  const size = sizeOf(file);
  if (size !== undefined) return size > largestFile ? 'the file has over 8 MB.' : undefined;
  return `there is no file ${JSON.stringify(file)}. Name ${key === 'logo' ? 'an image' : 'a Markdown'} file.`;
}

function sizeOf(path: string): number | undefined {
  try {
    const stats = statSync(path);
    return stats.isFile() ? stats.size : undefined;
  } catch {
    return undefined;
  }
}

import { createHash } from 'node:crypto';
import { isDeepStrictEqual } from 'node:util';
import { messageOf } from '../../config/problem.js';
import { settlePathRule } from '../addressing/service-paths.js';
import type { Copy } from '../copy.js';
import type { inspectDocument, Inspection, Sibling } from '../tasks/inspect.js';
import type { Content, Retrieved } from './content.js';
import { FetchError, tooLarge } from './fetch-error.js';
import type { DocumentLocation } from './document-location.js';
import type { ServiceReply } from './service-client.js';

export interface Reader {
  maxSize: number;
  /** Copies from the last fetch, which are used again if nothing has changed. */
  known: readonly Copy[];
  inspect(input: Parameters<typeof inspectDocument>[0]): Promise<Inspection>;
}

const maxSiblings = 200;

type Siblings = Map<string, Content | { refusal: string }>;

export async function readCopy(
  retrieved: Retrieved | ServiceReply,
  place: DocumentLocation,
  reader: Reader,
): Promise<Copy> {
  const siblings: Siblings = new Map();
  const fetchSiblings = (urls: string[]): Promise<void> =>
    addSiblings(siblings, urls, retrieved, reader.maxSize);

  const known = reader.known.find(
    (copy) => copy.hash.startsWith(retrieved.hash) && isDeepStrictEqual(copy.place, place),
  );
  await fetchSiblings(known?.siblings ?? []);
  if (known?.hash === combinedHash(retrieved, siblings)) return { ...known, fetchedAt: Date.now() };

  let inspection = await inspect(retrieved, siblings, reader);
  while ('missing' in inspection) {
    await fetchSiblings(inspection.missing);
    inspection = await inspect(retrieved, siblings, reader);
  }
  const { gzip, outline } = inspection;
  const options = 'options' in retrieved ? (path: string) => retrieved.options(path) : undefined;
  const pathRule = await settlePathRule(outline, place, options);
  return {
    hash: combinedHash(retrieved, siblings),
    gzip,
    outline,
    siblings: [...siblings.keys()],
    place,
    pathRule,
    warnings: inspection.warnings,
    fetchedAt: Date.now(),
  };
}

async function addSiblings(
  siblings: Siblings,
  urls: string[],
  retrieved: Retrieved,
  maxSize: number,
): Promise<void> {
  if (siblings.size + urls.length > maxSiblings) {
    throw new FetchError('fatal', `${retrieved.label} refers to more than ${maxSiblings} other files.`);
  }
  for (const url of urls) {
    siblings.set(
      url,
      await retrieved.sibling(url).catch((error: unknown) => ({ refusal: messageOf(error) })),
    );
    const sizes = [retrieved, ...siblings.values()].map((content) =>
      'bytes' in content ? content.bytes.length : 0,
    );
    if (sizes.reduce((sum, size) => sum + size) > maxSize) {
      throw tooLarge(`${retrieved.label}, with the files that it refers to,`, maxSize);
    }
  }
}

function combinedHash(document: Content, siblings: Siblings): string {
  if (siblings.size === 0) return document.hash;
  const hashes = Array.from(siblings.values(), (sibling) =>
    'hash' in sibling ? sibling.hash : sibling.refusal,
  );
  return document.hash + createHash('sha256').update(hashes.join()).digest('base64url');
}

async function inspect(
  retrieved: Retrieved,
  siblings: Map<string, Sibling>,
  reader: Reader,
): Promise<Inspection> {
  const { bytes, contentType, url, label } = retrieved;
  try {
    return await reader.inspect({ bytes, contentType, url, label, siblings, maxSize: reader.maxSize });
  } catch (error) {
    if ((error as Error).name === 'FetchError') throw new FetchError('fatal', messageOf(error));
    const answer = url.startsWith('file:') ? '' : ` answered 200 with ${contentType ?? 'no content type'}`;
    throw new FetchError('unusable', `${label}${answer}: ${messageOf(error)}`);
  }
}

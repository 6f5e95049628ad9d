import { createHash } from 'node:crypto';
import { Readable } from 'node:stream';
import { buffer } from 'node:stream/consumers';
import { pipeline } from 'node:stream/promises';
import { asObject, stringifyJson, type Json, type JsonObject } from '../../openapi/json.js';
import { mergedHead, mergeInParts, type MergedPart } from '../../openapi/merge.js';
import type { Naming } from '../../openapi/upgrade/clashes.js';
import { createGzip, deflateRawSync, inflateRawSync } from '../thread-zlib.js';
import { unpack, type Packed } from './packing.js';
import { rebaseAuthUrls } from './write-addresses.js';

/** A service that the merged document lacks, or has only an old copy of. */
export interface Gap {
  id: string;
  name: string;
  reason: string;
}

export interface MergeInput {
  services: { id: string; name: string; gzip: Uint8Array }[];
  title: string;
  /** An outer prefix or a public URL, to stand in front of every address. */
  root: string;
  names?: Naming;
  missing: Gap[];
  stale: Gap[];
}

type Section = Exclude<keyof MergedPart, 'paths'>;

const sections: Section[] = ['tags', 'webhooks', 'schemas', 'securitySchemes', 'tagGroups'];

/** Only one service's document is ever in memory as a whole. The rest is compressed as it is written. */
export async function mergeServed(input: MergeInput): Promise<Packed> {
  const hash = createHash('sha1');
  const gzip = createGzip();
  function* hashed(): Generator<string | Buffer> {
    for (const text of mergedText(input)) {
      hash.update(text);
      yield text;
    }
  }
  const [bytes] = await Promise.all([
    buffer(gzip),
    pipeline(Readable.from(hashed(), { highWaterMark: 1 }), gzip),
  ]);
  return { gzip: new Uint8Array(bytes), etag: hash.digest('base64url') };
}

function* mergedText(input: MergeInput): Generator<string | Buffer> {
  const { services, root, names } = input;
  const read = (gzip: Uint8Array): JsonObject => {
    const document = unpack(gzip);
    rebaseAuthUrls(document, root);
    return document;
  };
  const parts = mergeInParts(
    services.map(({ id, name, gzip }) => ({ id, name, read: () => read(gzip) })),
    { names, digest: (text) => createHash('sha1').update(text).digest('base64url') },
  );
  const later = new Map(sections.map((section) => [section, [] as Uint8Array[]]));

  yield `{${membersOf(headOf(input))},"paths":{`;
  let comma = '';
  for (const part of parts) {
    const paths = membersOf(part.paths);
    if (paths !== '') yield comma + paths;
    if (paths !== '') comma = ',';
    for (const [section, pieces] of later) {
      const members = membersOf(part[section]);
      // The copy lets go of the larger buffer that a small result is a view of.
      if (members !== '') pieces.push(new Uint8Array(deflateRawSync(members, { level: 1 })));
    }
  }

  const has = (section: Section): boolean => later.get(section)!.length > 0;
  function* written(opening: string, section: Section, closing: string): Generator<string | Buffer> {
    yield opening;
    for (const [index, piece] of later.get(section)!.entries()) {
      if (index > 0) yield ',';
      yield inflateRawSync(piece);
    }
    yield closing;
  }
  yield* written('},"tags":[', 'tags', ']');
  if (has('webhooks')) yield* written(',"webhooks":{', 'webhooks', '}');
  yield ',"components":{';
  if (has('schemas')) yield* written('"schemas":{', 'schemas', has('securitySchemes') ? '},' : '}');
  if (has('securitySchemes')) yield* written('"securitySchemes":{', 'securitySchemes', '}');
  yield* written('},"x-tagGroups":[', 'tagGroups', ']}');
}

/** The JSON of an object or a list, without its brackets. */
const membersOf = (value: Json): string => stringifyJson(value).slice(1, -1);

/** Viewers show the description, and programs can read the extensions. */
function headOf({ title, root, missing, stale }: MergeInput): JsonObject {
  const head = mergedHead({ title, serverUrl: root });
  const notes = [];
  for (const [field, gaps, words] of [
    ['x-gatefold-missing', missing, 'This document lacks'],
    ['x-gatefold-stale', stale, 'It has only an earlier copy of'],
  ] as const) {
    if (gaps.length === 0) continue;
    head[field] = gaps.map(({ id, name, reason }) => ({ id, name, reason }));
    notes.push(`${words}: ${gaps.map(({ name }) => name.replace(/[\\`*_[\]<>!&]/g, '\\$&')).join(', ')}.`);
  }
  if (notes.length > 0) head.info = { ...asObject(head.info), description: notes.join('\n\n') };
  return head;
}

import { stringifyJson } from '../../openapi/json.js';
import { mergeDocuments } from '../../openapi/merge.js';
import { pack, unpack, type Packed } from './packing.js';

export interface MergeInput {
  services: { id: string; name: string; gzip: Uint8Array }[];
  title: string;
}

export function mergeServed({ services, title }: MergeInput): Packed {
  const documents = services.map(({ id, name, gzip }) => ({ id, name, document: unpack(gzip) }));
  return pack(stringifyJson(mergeDocuments(documents, { title, serverUrl: '/' })));
}

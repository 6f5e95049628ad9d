import type { JsonObject } from '../json.js';
import { NODE_TYPES, typeBelow, type NodeType } from '../node-types.js';
import { findTarget, referenceOf } from '../reference.js';
import { walk } from '../walk.js';

/** The keywords of a parameter or an encoding whose value is one of a few words. */
const WORDS: Record<string, string[]> = {
  in: ['path', 'query', 'querystring', 'header', 'cookie', 'body', 'formData'],
  style: ['simple', 'label', 'matrix', 'form', 'spaceDelimited', 'pipeDelimited', 'deepObject'],
  collectionFormat: ['csv', 'ssv', 'tsv', 'pipes', 'multi'],
};

function spelled(written: string, words: Iterable<string>): string {
  for (const word of words)
    if (word.length === written.length && word.toLowerCase() === written.toLowerCase()) return word;
  return written;
}

/** Corrects, in place, keywords that are written in another case, such as `in: Query`. Gives a warning if there are any. */
export function correctLetterCase(document: JsonObject): string[] {
  const corrections = new Set<string>();
  walk(document, 'Document', (node, type) => {
    const { keywords } = NODE_TYPES[type];
    if (keywords.size === 0 || type === 'Other') return;
    for (const written in node) {
      if (keywords.has(written) || written.startsWith('x-')) continue;
      const key = spelled(written, keywords.keys());
      if (node[key] !== undefined) continue;
      corrections.add(`"${written}" as "${key}"`);
      node[key] = node[written]!;
      delete node[written];
    }
    if (!keywords.has('style')) return;
    for (const key in WORDS) {
      const value = node[key];
      if (typeof value !== 'string' || WORDS[key]!.includes(value)) continue;
      node[key] = spelled(value, WORDS[key]!);
      if (node[key] !== value) corrections.add(`"${key}: ${value}" as "${key}: ${node[key]}"`);
    }
  });
  if (corrections.size === 0) return [];
  walk(document, 'Document', (node) => {
    const reference = referenceOf(node);
    if (reference?.startsWith('#/') && !findTarget(document, reference)) node.$ref = corrected(reference);
  });
  const list = [...corrections].slice(0, 10).join(', ');
  return [`Some keywords are in the wrong case, and other tools may ignore them. Gatefold read ${list}.`];
}

/** A pointer may lead through a corrected key, as `#/Definitions/Pet` does. */
function corrected(pointer: string): string {
  let type: NodeType = 'Document';
  return pointer.replace(/(?<=\/)[^/]+/g, (written) => {
    const key = spelled(written, NODE_TYPES[type].keywords.keys());
    if (type.endsWith('map') || !/^\d+$/.test(key)) type = typeBelow(type, key);
    return key;
  });
}

import {
  isAlias,
  isMap,
  isScalar,
  isSeq,
  Lexer,
  parseDocument,
  type Node,
  type Scalar,
  type YAMLMap,
} from 'yaml';
import { entriesOf, numberFrom, objectOf, type Json } from '../json.js';
import { DocumentError } from './document-error.js';
import { MAX_NESTING, tooDeep } from './nesting.js';

/** How much aliases may add to a document, counting one for each value and for each character of text. */
const MAX_ALIASED_SIZE = 20_000_000;
const VALUE_SIZE = 20;

/** The library holds about 400 bytes for each token, which is 90 times the size of a usual document. */
const HEAP_A_TOKEN = 600;

function checkMemory(text: string, heapSize: number): void {
  let left = heapSize / HEAP_A_TOKEN;
  if (text.length * 3 < left) return;
  for (const tokens = new Lexer().lex(text); !tokens.next().done;) {
    if (--left > 0) continue;
    throw new DocumentError(
      "it is too much YAML for this process's memory. Give it as JSON, or raise Node's --max-old-space-size.",
    );
  }
}

/** Parses YAML into the same exact values as `parseJson`. Anchors are expanded into copies. */
export function parseYaml(text: string, heapSize = Infinity): Json {
  if (new RegExp(`(?:[[{]\\s*|[-?] +){${MAX_NESTING}}`).test(text)) throw tooDeep();
  // A lone CR ends a line in YAML, but not for the library.
  const lines = text.replace(/\r(?!\n)/g, '\n');
  checkMemory(lines, heapSize);
  // Checking that keys are unique takes quadratic time; as in JSON, the last of a repeated key wins.
  const { contents, errors } = parseDocument(lines, {
    uniqueKeys: false,
    schema: 'core',
    resolveKnownTags: false,
  });
  const [error] = errors;
  if (error?.code === 'RESOURCE_EXHAUSTION') throw tooDeep();
  if (error?.code === 'MULTIPLE_DOCS')
    throw new DocumentError('it holds several YAML documents. Keep only one.');
  if (error)
    throw new DocumentError(
      `it is not valid YAML: ${error.message.replace(/:?\n.*/s, '')}.${oddSpaceHint(text)}`,
    );
  return new Converter().convert(contents, 0, false);
}

/** Text that is copied from a web page has spaces that look like plain ones, and that YAML takes for letters. */
function oddSpaceHint(text: string): string {
  const found = /^ *(?:[^\s:]+:)?([\u00a0\u3000])/m.exec(text);
  if (!found) return '';
  const kind = found[1] === '\u00a0' ? 'a no-break space (U+00A0)' : 'a full-width space (U+3000)';
  return ` Line ${text.slice(0, found.index).split('\n').length} has ${kind} where a plain one belongs.`;
}

class Converter {
  private readonly anchors = new Map<string, Node>();
  /** An alias keeps the meaning that it had where it was written, even if the anchor is defined again. */
  private readonly targets = new Map<Node, Node | undefined>();
  private aliasedSize = 0;

  convert(node: unknown, depth: number, isCopy: boolean): Json {
    if (depth > MAX_NESTING) throw tooDeep();
    if (isCopy) this.countCopy(node);
    if (isAlias(node)) {
      if (!this.targets.has(node)) this.targets.set(node, this.anchors.get(node.source));
      const target = this.targets.get(node);
      if (!target) throw new DocumentError(`its YAML alias *${node.source} has no anchor before it.`);
      return this.convert(target, depth + 1, true);
    }
    if (!isScalar(node) && !isSeq(node) && !isMap(node)) return null;
    if (node.anchor && !isCopy) this.anchors.set(node.anchor, node);
    if (isScalar(node)) return scalarValue(node);
    if (isSeq(node)) return node.items.map((item) => this.convert(item, depth + 1, isCopy));
    return this.convertMap(node, depth + 1, isCopy);
  }

  private convertMap(map: YAMLMap, depth: number, isCopy: boolean): Json {
    const entries = new Map<string, Json>();
    for (const pair of map.items) {
      const key = this.convert(pair.key, depth, isCopy);
      const value = this.convert(pair.value, depth, isCopy);
      if (key === '<<' && isScalar(pair.key) && pair.key.type === 'PLAIN') {
        const inherited = (Array.isArray(value) ? value : [value]).flatMap(entriesOf);
        for (const [name, member] of inherited) if (!entries.has(name)) entries.set(name, member);
      } else {
        entries.set(typeof key === 'string' ? key : writtenKey(pair.key, key), value);
      }
    }
    return objectOf(entries);
  }

  private countCopy(node: unknown): void {
    this.aliasedSize += VALUE_SIZE + (isScalar(node) ? (node.source?.length ?? 0) : 0);
    if (this.aliasedSize <= MAX_ALIASED_SIZE) return;
    throw new DocumentError('its YAML aliases expand without bound. Use $ref for what is repeated.');
  }
}

function writtenKey(node: unknown, key: Json): string {
  return (isScalar(node) ? node.source : undefined) ?? JSON.stringify(key);
}

function scalarValue({ value, source = '' }: Scalar): Json {
  if (typeof value !== 'number') return value as Json;
  if (/^-?(0|[1-9]\d*)(\.\d+)?([eE][+-]?\d+)?$/.test(source)) return numberFrom(source);
  // What JSON cannot write stays text: `.inf`, and codes such as 007 whose zeros would be lost.
  return Number.isFinite(value) && !/^0\d/.test(source) ? value : source;
}

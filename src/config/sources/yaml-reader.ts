import { isAlias, isMap, isScalar, isSeq, LineCounter, parseAllDocuments, visit } from 'yaml';
import type { Alias, Document, Pair, ParsedNode, YAMLError, YAMLMap } from 'yaml';
import { reportTo, type Origin, type Problem } from '../problem.js';
import { joinName } from '../property-name.js';
import type { Property } from '../property-source.js';
import { hasTypedCharacters, mendTypedCharacters } from './typed-characters.js';

type Entry = Pair<ParsedNode, ParsedNode | null>;

/** Aliases of aliases can make a few lines stand for billions of values. */
const mostValues = 200_000;
const deepestNesting = 100;

/** The properties of each document. Every scalar is kept as the text that was written. */
export function readYaml(written: string, file: string, problems: Problem[]): Property[][] {
  const text = hasTypedCharacters(written)
    ? mendTypedCharacters(written, 'yaml', { file, problems, isText: quotedTextIn(written) })
    : written;
  const lineCounter = new LineCounter();
  const originAt = (offset: number): Origin => ({ file, line: lineCounter.linePos(offset).line });
  const options = { schema: 'failsafe', uniqueKeys: false, prettyErrors: false, lineCounter };

  return parseAllDocuments(text, options).map((document) => {
    // After its first error the parser has lost its place, and further ones only mislead.
    const fault = [...document.errors, ...document.warnings].find((error) => isFault(error, text));
    if (!fault) return new Flattener(document, text, originAt, problems).run();
    reportTo(problems, originAt(fault.pos[0])).error('invalid-yaml', describe(fault, text));
    return [];
  });
}

/** Tells the offsets in quoted and block scalars. */
function quotedTextIn(text: string): (offset: number) => boolean {
  const ranges: number[][] = [];
  for (const document of parseAllDocuments(text, { schema: 'failsafe', prettyErrors: false })) {
    visit(document, {
      Scalar: (_, { type, range }) => void (type !== 'PLAIN' && range && ranges.push(range)),
    });
  }
  return (offset) => ranges.some(([start, end]) => start! <= offset && offset < end!);
}

function isFault({ code, name, pos: [start] }: YAMLError, text: string): boolean {
  // An unquoted Maven token is not YAML until the build has replaced it, but the parser reads it well.
  if (code === 'BAD_SCALAR_START') return !/^@[\w.-]+@/.test(text.slice(start, start + 200));
  if (code === 'TAG_RESOLVE_FAILED') return !text.startsWith('!!', start);
  return name === 'YAMLParseError';
}

function describe({ code, message, pos: [start] }: YAMLError, text: string): string {
  if (/^\s*\/[/*]/.test(text.slice(text.lastIndexOf('\n', start) + 1)))
    return 'this line starts with "//" or "/*", but a comment in YAML starts with "#", and JSON has none.';
  if (text.startsWith('```', start)) return 'this line is a Markdown fence (```). Remove it.';
  if (code === 'TAG_RESOLVE_FAILED')
    return 'a value starts with "!", which YAML reads as a tag. Put it in quotes.';
  if (code === 'TAB_AS_INDENT') return 'this line is indented with a tab, which YAML forbids. Use spaces.';
  // The parser quotes the source after a colon, and that may be a password.
  const cause = message.replace(/: .*/s, '');
  return `this is not valid YAML (${cause}). Check the indentation, and put quotes around a value that holds ": " or starts with a symbol.`;
}

class Flattener {
  #properties: Property[] = [];
  readonly #firstLines = new Map<string, number | undefined>();
  /** The parser searches the whole document each time that it is asked for an alias. */
  readonly #targets = new Map<Alias, ParsedNode | undefined>();
  #values = 0;

  constructor(
    private readonly document: Document.Parsed,
    private readonly text: string,
    private readonly originAt: (offset: number) => Origin,
    private readonly problems: Problem[],
  ) {}

  run(): Property[] {
    const { contents } = this.document;
    if (isMap(contents)) {
      this.#visitMap(contents, '', 0);
    } else if (contents && this.#scalarText(contents) !== '') {
      const message =
        'this is not a set of keys and values. Write each as "key: value", with a space after the colon.';
      reportTo(this.problems, this.originAt(contents.range[0])).error('invalid-yaml', message);
    }
    return this.#properties;
  }

  #visit(written: ParsedNode | null, name: string, origin: Origin, depth: number): void {
    if (this.#isTooLarge(depth, origin)) return;
    const node = this.#follow(written);
    if (isMap(node) && node.items.length > 0) return this.#visitMap(node, name, depth);

    this.#replaceEarlier(name, isSeq(node), origin);
    if (isSeq(node) && node.items.length > 0) {
      for (const [index, item] of node.items.entries()) {
        this.#visit(item, `${name}[${index}]`, this.originAt(item.range[0]), depth + 1);
      }
    } else {
      this.#properties.push({ name, value: isScalar(node) ? this.#scalarText(node) : '', origin });
    }
  }

  #visitMap(map: YAMLMap.Parsed, parent: string, depth: number): void {
    const keys = new Set<string>();
    for (const { key, value } of this.#withMerged(map, depth)) {
      const name = joinName(parent, this.#scalarText(key));
      const origin = this.originAt(key.range[0]);
      if (keys.has(name) && isMap(value)) {
        const message = `"${name}" appears twice. Gatefold merges the two, but Spring Boot would refuse the file.`;
        reportTo(this.problems, origin).warn('duplicate-key', message);
      }
      keys.add(name);
      this.#visit(value, name, origin, depth + 1);
    }
  }

  /** A map's own entries, after those that `<<: *anchor` brings in and it does not replace. */
  #withMerged(map: YAMLMap.Parsed, depth: number): Entry[] {
    if (this.#isTooLarge(depth, this.originAt(map.range[0]))) return [];
    const isMerge = ({ key }: Entry): boolean => this.#scalarText(key) === '<<';
    let entries = map.items.filter((entry) => !isMerge(entry));
    for (const { value } of map.items.filter(isMerge)) {
      for (const source of (isSeq(value) ? value.items : [value]).map((node) => this.#follow(node))) {
        const taken = new Set(entries.map(({ key }) => this.#scalarText(key)));
        const merged = isMap(source) ? this.#withMerged(source, depth + 1) : [];
        entries = [...merged.filter(({ key }) => !taken.has(this.#scalarText(key))), ...entries];
      }
    }
    return entries;
  }

  /** Two lists under one key mostly mean a lost dash, and keeping either would drop routes or filters. */
  #replaceEarlier(name: string, isList: boolean, origin: Origin): void {
    if (this.#firstLines.has(name)) {
      const advice = isList
        ? 'Join the two lists, or start the next item with a dash.'
        : 'The later value is used.';
      const message = `"${name}" is already set on line ${this.#firstLines.get(name)}. ${advice}`;
      reportTo(this.problems, origin)[isList ? 'error' : 'warn']('duplicate-key', message);
      const isInList = (other: string): boolean => other.startsWith(`${name}[`);
      this.#properties = this.#properties.filter((property) => !isInList(property.name));
      for (const other of [...this.#firstLines.keys()].filter(isInList)) this.#firstLines.delete(other);
    }
    this.#firstLines.set(name, origin.line);
  }

  #follow(node: ParsedNode | null): ParsedNode | null {
    if (!isAlias(node)) return node;
    if (this.#targets.has(node)) return this.#targets.get(node) ?? null;
    const target = node.resolve(this.document) as ParsedNode | undefined;
    this.#targets.set(node, target);
    if (target) return target;
    const message =
      'a value starts with "*", but no anchor of that name comes before it. If it is text, put it in quotes.';
    reportTo(this.problems, this.originAt(node.range[0])).error('invalid-yaml', message);
    return null;
  }

  /** A key such as an unquoted `[/**]` is no scalar, and is taken as it was written. */
  #scalarText(node: ParsedNode): string {
    if (!isScalar(node)) return this.text.slice(node.range[0], node.range[1]);
    return node.type === 'PLAIN' && !node.tag && /^(~|null|Null|NULL)$/.test(node.source) ? '' : node.source;
  }

  #isTooLarge(depth: number, origin: Origin): boolean {
    if (this.#values > mostValues) return true;
    if (++this.#values <= mostValues && depth <= deepestNesting) return false;
    this.#values = Infinity;
    this.#properties = [];
    reportTo(this.problems, origin).error(
      'invalid-yaml',
      'this nests too deeply or expands to too many values. Use fewer aliases, and none inside its own anchor.',
    );
    return true;
  }
}

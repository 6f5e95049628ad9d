import { percentDecoded } from './reference.js';

/** `path` is a template, such as `/items/{id}`, `/files/{name}.json` or `/v1/{name=shelves/*}`. */
export interface Indexed {
  method: string;
  path: string;
}

export interface OperationMatch<Item> {
  operation: Item;
  /** Decoded. */
  variables: Record<string, string>;
}

interface Segment {
  /** The literal text around its variables: `{name}.json` is `['', '.json']`. */
  texts: string[];
  /** Its variables. One with a pattern is named in each segment that the pattern covers. */
  names: string[];
  /** The pattern `**`: it stands for one or more segments. */
  isOpen: boolean;
  /** A literal segment of a pattern, which is in `texts` and also part of the variable's value. */
  fixed?: { name: string; text: string };
  /** It goes on with a variable that began in an earlier segment. */
  continues?: string;
}

interface Entry<Item> {
  operation: Item;
  segments: Segment[];
}

interface Node<Item> {
  literals: Map<string, Node<Item>>;
  /** Keyed by shape, and tried with the most literal text first. */
  templates: { shape: string; texts: string[]; node: Node<Item> }[];
  ending: Entry<Item>[];
  /** Those that go on with `**`. */
  open: Entry<Item>[];
}

const newNode = <Item>(): Node<Item> => ({ literals: new Map(), templates: [], ending: [], open: [] });

/**
 * Finds the operation for a request. At each segment a literal comes before a template, as in OpenAPI. A look-up
 * visits no node twice and runs no regular expression from a document, so no path can make it slow.
 */
export class OperationIndex<Item extends Indexed> {
  readonly #root = newNode<Item>();

  constructor(operations: Iterable<Item>) {
    for (const operation of operations) this.add(operation);
  }

  /** `path` is as it is sent, and may have a query. HEAD finds a GET operation if it has none of its own. */
  find(method: string, path: string): OperationMatch<Item> | undefined {
    const matches = this.at(path);
    const by = (wanted: string): OperationMatch<Item> | undefined =>
      matches.find(({ operation }) => operation.method.toUpperCase() === wanted);
    return by(method.toUpperCase()) ?? (method.toUpperCase() === 'HEAD' ? by('GET') : undefined);
  }

  /** As `find` without the variables, and cheap enough for all traffic. Takes upper-case methods and no query. */
  match(method: string, path: string): Item | undefined {
    const sent = path.includes('%') ? path.split('/').map(percentDecoded) : path.split('/');
    const found = search(this.#root, sent, 0, ({ operation }) => operation.method === method);
    return found?.operation ?? (method === 'HEAD' ? this.match('GET', path) : undefined);
  }

  /** The operations of any method that fit a path, the best first. */
  at(path: string): OperationMatch<Item>[] {
    const sent = path.split(/[?#]/, 1)[0]!.split('/').map(percentDecoded);
    const matches: OperationMatch<Item>[] = [];
    search(this.#root, sent, 0, ({ operation, segments }) => {
      const variables = variablesOf(segments, sent);
      if (variables) matches.push({ operation, variables });
      return false;
    });
    return matches;
  }

  add(operation: Item): void {
    const entry = { operation, segments: segmentsOf(operation.path) };
    let node = this.#root;
    for (const [depth, { texts, isOpen }] of entry.segments.entries()) {
      if (isOpen || depth === maxDepth) return void node.open.push(entry);
      node = texts.length === 1 ? literalChild(node, texts[0]!) : templateChild(node, texts);
    }
    node.ending.push(entry);
  }
}

/** Deeper segments are compared one by one, so that a look-up cannot exhaust the stack. */
const maxDepth = 100;

/** Offers the entries that fit a path, the best first, until one is taken. */
function search<Item>(
  node: Node<Item>,
  sent: string[],
  depth: number,
  takes: (entry: Entry<Item>) => boolean,
): Entry<Item> | undefined {
  const segment = sent[depth];
  if (segment === undefined) return node.ending.find(takes);
  const literal = node.literals.get(segment);
  let found = literal && search(literal, sent, depth + 1, takes);
  for (const { shape, texts, node: next } of node.templates) {
    if (found) break;
    if (shape === '\0' ? segment !== '' : split(segment, texts)) found = search(next, sent, depth + 1, takes);
  }
  return found ?? node.open.find((entry) => variablesOf(entry.segments, sent) && takes(entry));
}

function literalChild<Item>({ literals }: Node<Item>, text: string): Node<Item> {
  if (!literals.has(text)) literals.set(text, newNode());
  return literals.get(text)!;
}

function templateChild<Item>({ templates }: Node<Item>, texts: string[]): Node<Item> {
  const shape = texts.join('\0');
  const known = templates.find((template) => template.shape === shape);
  if (known) return known.node;
  const node = newNode<Item>();
  const place = templates.findIndex((template) => template.shape.length < shape.length);
  templates.splice(place < 0 ? templates.length : place, 0, { shape, texts, node });
  return node;
}

function segmentsOf(template: string): Segment[] {
  const segments: Segment[] = [];
  const begin = (): number => segments.push({ texts: [''], names: [], isOpen: false });
  const addText = (text: string): void => {
    const { texts } = segments.at(-1)!;
    texts[texts.length - 1] += percentDecoded(text);
  };
  begin();
  for (const [token, name, pattern = '*'] of template.matchAll(/\{([^{}=]+)(?:=([^{}]+))?\}|[^/{]+|./gs)) {
    if (token === '/') begin();
    else if (name === undefined) addText(token);
    else {
      for (const [index, part] of pattern.split('/').entries()) {
        if (index > 0) begin();
        const segment = segments.at(-1)!;
        if (index > 0) segment.continues = name;
        if (part === '*' || part === '**') {
          segment.names.push(name);
          segment.texts.push('');
          segment.isOpen ||= part === '**';
        } else {
          addText(part);
          segment.fixed = { name, text: part };
        }
      }
    }
  }
  return segments;
}

/** What stands between the texts, if the segment has them all, with something between each two. */
function split(segment: string, texts: string[]): string[] | undefined {
  const [first = '', ...others] = texts;
  if (others.length === 0) return segment === first ? [] : undefined;
  if (!segment.startsWith(first) || !segment.endsWith(others.at(-1)!)) return undefined;
  const values: string[] = [];
  let position = first.length;
  for (const [index, text] of others.entries()) {
    const at =
      index === others.length - 1 ? segment.length - text.length : segment.indexOf(text, position + 1);
    if (at <= position) return undefined;
    values.push(segment.slice(position, at));
    position = at + text.length;
  }
  return values;
}

function variablesOf(segments: Segment[], sent: string[]): Record<string, string> | undefined {
  const openAt = segments.findIndex(({ isOpen }) => isOpen);
  const extra = sent.length - segments.length;
  if (extra < 0 || (extra > 0 && openAt < 0)) return undefined;
  const aligned =
    extra === 0
      ? sent
      : [
          ...sent.slice(0, openAt),
          sent.slice(openAt, openAt + extra + 1).join('/'),
          ...sent.slice(openAt + extra + 1),
        ];
  const variables = new Map<string, string>();
  for (const [depth, { texts, names, fixed, continues }] of segments.entries()) {
    const add = (name: string, value: string): unknown =>
      variables.set(name, name === continues ? `${variables.get(name)}/${value}` : value);
    const values = split(aligned[depth]!, texts);
    if (!values) return undefined;
    if (fixed) add(fixed.name, fixed.text);
    names.forEach((name, index) => add(name, values[index]!));
  }
  return Object.fromEntries(variables);
}

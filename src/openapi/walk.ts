import { asArray, asObject, isObject, type Json, type JsonObject } from './json.js';
import { isData, typeBelow, type NodeType } from './node-types.js';

/**
 * `keys` lead from the start of the walk to the node, and change as it goes on. The visitor may change the node.
 * It gives false to pass over what is below the node, or another context for that.
 */
type Visitor<Context> = (
  node: JsonObject,
  type: NodeType,
  keys: readonly (string | number)[],
  context: Context,
) => Context | false | void;

/**
 * Visits each object with its type, parents first, and follows no reference. It does not enter examples, defaults
 * and constants. A walk that starts as `Data` visits every object.
 */
export function walk<Context = undefined>(
  start: Json | undefined,
  startType: NodeType,
  visit: Visitor<Context>,
  startContext?: Context,
): void {
  const keys: (string | number)[] = [];

  function step(key: string | number, node: Json, type: NodeType, context: Context): void {
    keys.push(key);
    enter(node, type, context);
    keys.pop();
  }

  function enter(node: Json | undefined, type: NodeType, outer: Context): void {
    if (Array.isArray(node)) for (let at = 0; at < node.length; at++) step(at, node[at]!, type, outer);
    if (!isObject(node)) return;
    const context = visit(node, type, keys, outer) ?? outer;
    if (context === false) return;
    for (const key in node) {
      const child = node[key]!;
      if (typeof child !== 'object') continue;
      const below = typeBelow(type, key);
      if (below === type || !isData(below)) step(key, child, below, context);
    }
  }

  enter(start, startType, startContext as Context);
}

/**
 * Rewrites every text of a document in place, keys too. The values of `enum` and `const` stay, because a client must
 * send exactly those, and so does an example or a default beside them that is one of them.
 */
export function rewriteTexts(document: JsonObject, rewrite: (text: string) => string): void {
  const rewritten = (value: Json): Json =>
    typeof value === 'string' ? rewrite(value) : Array.isArray(value) ? value.map(rewritten) : value;
  const allows = (schema: JsonObject, value: Json): boolean =>
    schema.const === value || asArray(schema.enum).includes(value);

  function visit(node: JsonObject, type: NodeType): void {
    for (const [key, value] of Object.entries(node)) {
      const below = typeBelow(type, key);
      if (below === 'Constant') continue;
      if (below === 'Data' && type !== 'Data') {
        if (type !== 'Other' && (allows(node, value) || allows(asObject(node.schema), value))) continue;
        walk(value, below, visit);
      }
      const newKey = rewrite(key);
      if (newKey !== key) delete node[key];
      node[newKey] = rewritten(value);
    }
  }

  walk(document, 'Document', visit);
}

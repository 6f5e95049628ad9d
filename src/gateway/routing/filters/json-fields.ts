import { isTooDense, TOO_DENSE } from '../../../openapi/reading/json-density.js';

const jsonToken = /"[^"\\]*(?:\\.[^"\\]*)*"|[^\s"{}[\],:]+|\S/g;

const depthChange = (token: string): number =>
  token === '{' || token === '[' ? 1 : token === '}' || token === ']' ? -1 : 0;

function lastTokenOfValue(tokens: readonly string[], start: number): number {
  let index = start;
  let depth = depthChange(tokens[index]!);
  while (depth > 0) depth += depthChange(tokens[++index]!);
  return index;
}

/**
 * JSON text without the named members of its root or, if `recursively`, of any object. Throws for what
 * is not JSON. It edits the text, because a parsed value would lose digits and the order of numeric keys.
 */
export function withoutFields(json: string, fields: readonly string[], recursively: boolean): string {
  if (isTooDense(json)) throw new Error(`It has ${TOO_DENSE}`);
  JSON.parse(json);
  const tokens = json.match(jsonToken)!;
  const kept: string[] = [];
  let depth = 0;
  for (let index = 0; index < tokens.length; index++) {
    const token = tokens[index]!;
    const isKeyInReach = tokens[index + 1] === ':' && (recursively || depth === 1);
    if (isKeyInReach && fields.includes(JSON.parse(token) as string)) {
      index = lastTokenOfValue(tokens, index + 2);
      if (tokens[index + 1] === ',') index++;
      else if (kept.at(-1) === ',') kept.pop();
    } else {
      depth += depthChange(token);
      kept.push(token);
    }
  }
  return kept.join('');
}

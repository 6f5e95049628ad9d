import { businessResultOf, meaningOf, roleOf, type EnvelopeRule } from '../envelope.js';
import { asObject, type Json } from '../json.js';
import type { Recipe } from '../sample/generate.js';
import type { Edit } from '../schema/members.js';
import type { Schema } from '../schema/schema.js';
import { coerce } from '../schema/schema-keywords.js';
import { valueText } from '../schema/schema-label.js';

interface Outcome {
  status: number;
  /** Texts for a message, the best first. */
  messages: string[];
  rule: EnvelopeRule;
}

/** Makes the code, flag and message of a generated body say what its status says, where their schemas allow that. */
export function sayOutcome(root: Schema, body: Json, outcome: Outcome, fits: Recipe['fits']): Edit {
  const { status, messages, rule } = outcome;
  const isError = status >= 400;
  const isEnvelope = businessResultOf(body, rule) !== undefined;
  // A model with `data` serves the success too, and its examples are those of the success.
  const isShared = Object.keys(asObject(body)).some((name) => roleOf(name) === 'data');
  const [wanted, opposite] = isError ? ['failure', 'success'] : ['success', 'failure'];
  const codes = isError ? [status, -1, 'error'] : [...(rule.success ?? []), 200, 0, 'success'];
  return (value, schema, path) => {
    // An error may also be like `{"error": {"code": …}}`, or a problem of RFC 9457.
    const name = isError ? path.replace(/^error\./, '').replace(/^(title|detail|error)$/, 'message') : path;
    const role = path === rule.code ? 'code' : roleOf(name);
    if (!role || (!isEnvelope && (!isError || role === 'data'))) return value;
    if (role === 'data')
      return !isError ? value : schema.nullable ? null : root.required.includes(path) ? value : undefined;
    const meaning = (each: Json): string => meaningOf(valueText(each), role === 'code' ? rule : {});
    const usual = { code: /^err/i.test(name) ? [0, ...codes] : codes, flag: [!isError], message: messages }[
      role
    ];
    const own = isError && isShared ? [] : [...schema.examples, schema.default ?? []].flat();
    const candidates = [
      ...[...own, ...usual].filter((each) => meaning(each) !== opposite),
      ...(schema.enum ?? []).filter((each) => meaning(each) === wanted),
    ];
    return firstFitting(schema, candidates, fits) ?? value;
  };
}

/** The rows of a paged list, so that a screen's pager has pages to go to. */
const TOTAL_ROWS = 100;

interface Listing {
  /** The request's parameters that choose a page, such as `pageNum` and `size`. */
  paging: Record<string, string>;
  rows: number;
  isEmpty?: boolean;
}

export const PAGE_SIZE = /^(page_?)?size$|^limit$|^per_?page$/i;
const PAGE_NUMBER = /^(page(_?(no|num|number|index))?|current(_?page)?|number)$/i;

/** Empties the outermost lists if that is asked for, and makes the numbers beside them agree with the request. */
export function sayPage({ paging, rows, isEmpty }: Listing, fits: Recipe['fits']): Edit {
  const [, page] = Object.entries(paging).find(([name]) => PAGE_NUMBER.test(name)) ?? [];
  const [, offset] = Object.entries(paging).find(([name]) => /^(offset|skip)$/i.test(name)) ?? [];
  const total = isEmpty ? 0 : TOTAL_ROWS;
  const before = Number(offset ?? (Number(page ?? 1) - 1) * rows);
  // With this page. A client that pages until it gets no rows must come to an end.
  const left = Math.max(0, total - Math.max(0, before || 0));
  const facts: [RegExp, Json | undefined][] = [
    [/^total(_?(count|elements|items|rows|records))?$/i, total],
    [/^(total_?pages?|pages|page_?count)$/i, Math.ceil(total / rows)],
    [/^(has_?(next(_?page)?|more))$/i, left > rows],
    [/^empty$/, left === 0],
    [PAGE_SIZE, rows],
    [PAGE_NUMBER, page],
  ];
  return (value, schema, path) => {
    if (path.includes('[]') || (!isEmpty && Object.keys(paging).length === 0)) return value;
    const name = path.slice(path.lastIndexOf('.') + 1);
    const fact = Array.isArray(value)
      ? left < rows
        ? value.slice(0, left)
        : undefined
      : facts.find(([pattern]) => pattern.test(name))?.[1];
    return firstFitting(schema, fact === undefined ? [] : [fact], fits) ?? value;
  };
}

/** Not every format is checked, so text that has one is left alone, unless it is a number as Protobuf writes it. */
function firstFitting(schema: Schema, candidates: Json[], fits: Recipe['fits']): Json | undefined {
  if (schema.type === 'string' && !/^(u?int\d+)?$/.test(schema.format ?? '')) return undefined;
  return candidates.map((each) => coerce(each, schema.types)).find((each) => fits(schema, each));
}

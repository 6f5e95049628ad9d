import type { Body, Content, Response } from '../model/model-types.js';
import { match } from './matching.js';
import { compareRequired } from './members.js';
import { compareNotes } from './notes.js';
import { compareHeaders } from './parameters.js';
import type { Position } from './position.js';

export function compareBodies(before: Body | undefined, after: Body | undefined, position: Position): void {
  if (before && after) {
    position.report(...compareRequired(before, after), ...compareNotes(before, after));
    compareContents(before.contents, after.contents, position);
  } else if (after) {
    position.report({ code: after.required ? 'required-body-added' : 'body-added' });
  } else if (before) {
    position.report({ code: 'body-removed' });
  }
}

export function compareResponses(before: Response[], after: Response[], position: Position): void {
  const { pairs, removed, added } = match(
    before,
    after,
    ({ status }) => status.toUpperCase(),
    (response) => (isSoleSuccess(response, before) || isSoleSuccess(response, after) ? 'success' : undefined),
  );
  const placeOf = ({ status }: Response) => position.at(`response ${status}`);
  for (const [old, now] of pairs) {
    // Two exact codes that differ are two responses; `default` and `2XX` may stand for either.
    if (old.status !== now.status && isExact(old) && isExact(now)) {
      removed.push(old);
      added.push(now);
      continue;
    }
    placeOf(now).report(...compareNotes(old, now));
    compareHeaders(old.headers, now.headers, placeOf(now));
    compareContents(old.contents, now.contents, placeOf(now).at('body'));
  }
  for (const response of removed) {
    const code = /^[23]/.test(response.status) ? 'success-response-removed' : 'error-response-removed';
    placeOf(response).report({ code, from: response.status });
  }
  for (const response of added) placeOf(response).report({ code: 'response-added', to: response.status });
}

const isExact = ({ status }: Response) => /^\d+$/.test(status);

/** Whether this is the one response of its operation that describes success. */
function isSoleSuccess(response: Response, responses: Response[]): boolean {
  const successes = responses.filter(({ status }) => status.startsWith('2'));
  if (successes.length > 0) return successes.length === 1 && successes[0] === response;
  return response.status === 'default' && responses.includes(response);
}

function compareContents(before: Content[], after: Content[], position: Position): void {
  const pairs: [Content, Content][] = [];
  for (const old of before) {
    const now = counterpartOf(old, after);
    if (!now) position.report({ code: 'media-type-removed', from: old.mediaType });
    else if (!pairs.some((pair) => haveOneSchema(pair[0], old) && haveOneSchema(pair[1], now))) {
      pairs.push([old, now]);
    }
  }
  for (const now of after) {
    if (!counterpartOf(now, before)) position.report({ code: 'media-type-added', to: now.mediaType });
  }
  for (const [old, now] of pairs) {
    const where = pairs.length > 1 ? position.at(`(${now.mediaType})`) : position;
    where.compareSchemas(old.schema, now.schema);
  }
}

const haveOneSchema = (one: Content, other: Content) => one.schema?.definition === other.schema?.definition;

/** Generators write a range such as `*\/*` where a controller names no type, so a range matches both ways. */
function counterpartOf(content: Content, candidates: Content[]): Content | undefined {
  const type = essenceOf(content);
  const covers = (range: string, other: string) =>
    range === '*/*' || (range.endsWith('/*') && other.startsWith(range.slice(0, -1)));
  return (
    candidates.find(({ mediaType }) => mediaType === content.mediaType) ??
    candidates.find((candidate) => essenceOf(candidate) === type) ??
    candidates.find((candidate) => covers(essenceOf(candidate), type) || covers(type, essenceOf(candidate)))
  );
}

/** Other parameters, such as a version, do make another type. */
function essenceOf({ mediaType }: Content): string {
  return mediaType
    .toLowerCase()
    .replace(/\s+/g, '')
    .replace(/;charset=[^;]*/, '');
}

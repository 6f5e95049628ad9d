import { entriesOf, isObject, stringifyJson, type Json } from '../json.js';
import { essenceOf } from '../model/media-type.js';
import { fieldSchemas, withVariants } from '../schema/members.js';
import type { Schema } from '../schema/schema.js';

type Framer = (item: Json, schema: Schema | undefined) => string;

/** How each item of a stream is written. Nothing for a media type that is no stream. */
export function framerOf(mediaType: string): Framer | undefined {
  const type = essenceOf(mediaType);
  if (type === 'text/event-stream') return eventOf;
  if (type.endsWith('json-seq')) return (item) => `\x1e${stringifyJson(item)}\n`;
  return /(ndjson|jsonl|json-?lines|\/stream\+json)$/.test(type)
    ? (item) => `${stringifyJson(item)}\n`
    : undefined;
}

/** An item is an event's data, unless it has the fields of an event, as in OpenAPI 3.2 and in Spring. */
function eventOf(item: Json, schema: Schema | undefined): string {
  const isEvent = (name: string): boolean => /^(event|id|retry|comment|data)$/.test(name);
  const event = isObject(item) && 'data' in item && Object.keys(item).every(isEvent) ? item : { data: item };
  // A page hears a named event only if it listens for that name, so none is made up.
  const names = fieldSchemas(withVariants(schema ? [schema] : []), 'event');
  const isNamed = names.length === 0 || names.some((each) => each.enum ?? each.examples[0] ?? each.default);
  const lines = entriesOf(event)
    .filter(([name]) => name === 'data' || name === 'id' || (name === 'event' && isNamed))
    .flatMap(([name, value]) => {
      const text = typeof value === 'string' ? value : stringifyJson(value);
      return text.split(/\r\n?|\n/).map((line) => `${name}: ${line}\n`);
    });
  return `${lines.join('')}\n`;
}

import { stringify, type ScalarTag } from 'yaml';
import { entriesOf, ExactNumber, isObject, type Json } from '../../../openapi/json.js';
import { asOpenApi } from '../as-openapi.js';
import type { Writer } from '../format.js';

const exactNumber: ScalarTag = {
  tag: 'tag:yaml.org,2002:float',
  default: true,
  identify: (value) => value instanceof ExactNumber,
  resolve: (text) => new ExactNumber(text),
  stringify: ({ value }) => String(value),
};

/** Java's readers follow YAML 1.1, so `compat` quotes text such as `no` and `2025-01-31` as well. */
export const write: Writer = (subject, report) =>
  stringify(inWrittenOrder(asOpenApi(subject, report)), {
    customTags: [exactNumber],
    compat: 'yaml-1.1',
    aliasDuplicateObjects: false,
    lineWidth: 0,
  });

function inWrittenOrder(value: Json): unknown {
  if (Array.isArray(value)) return value.map(inWrittenOrder);
  return isObject(value)
    ? new Map(entriesOf(value).map(([key, item]) => [key, inWrittenOrder(item)]))
    : value;
}

import type { Verdict } from './change.js';

/** What clients do with a value. They send requests and receive responses; in a webhook it is the reverse. */
export type Direction = 'sent' | 'received';

export const opposite = (direction: Direction): Direction => (direction === 'sent' ? 'received' : 'sent');

/** Which direction a change breaks in, and its sentence. */
type Rule = [breaks: Direction | 'always' | 'never', sentence: string];

/** The table in docs/reference/verdicts.md lists the same rules; a test keeps the two in step. */
export const rules = {
  'operation-added': ['never', 'The operation was added.'],
  'operation-removed': ['always', 'The operation was removed.'],
  'operation-moved': ['always', 'The operation moved from {from} to {to}.'],
  'base-path-unclear': ['always', 'The base path reads {to} instead of {from}, so its operations may move.'],
  'operation-unreachable': ['always', 'No route reaches the operation any more: {to}'],
  'excluded-operation-broken': ['always', 'An operation that it hides has a breaking change.'],
  'address-added': ['never', 'The operation is now also at {to}.'],
  'operation-reachable': ['never', 'A route now reaches the operation.'],
  'route-condition-added': ['always', 'Its route now also requires {to}.'],
  'route-condition-removed': ['never', 'Its route no longer requires {from}.'],
  'security-tightened': ['sent', 'Credentials that were enough no longer are: {from} became {to}.'],
  'security-loosened': ['received', 'Other credentials are now enough too: {from} became {to}.'],

  'parameter-added': ['never', 'The optional parameter {to} was added.'],
  'required-parameter-added': ['sent', 'The required parameter {to} was added.'],
  'parameter-removed': ['always', 'The parameter {from} was removed.'],
  'parameter-style-changed': ['always', 'The way it is written changed from {from} to {to}.'],
  'body-added': ['never', 'An optional body was added.'],
  'required-body-added': ['sent', 'A required body was added.'],
  'body-removed': ['always', 'The body was removed.'],
  'media-type-added': ['never', 'The media type {to} was added.'],
  'media-type-removed': ['always', 'The media type {from} was removed.'],
  'response-added': ['never', 'The response {to} was added.'],
  'success-response-removed': ['always', 'The successful response {from} was removed.'],
  'error-response-removed': ['never', 'The error response {from} was removed.'],
  'header-added': ['never', 'The optional header {to} was added.'],
  'required-header-added': ['sent', 'The required header {to} was added.'],
  'header-removed': ['always', 'The header {from} was removed.'],

  'property-added': ['never', 'The optional property {to} was added.'],
  'required-property-added': ['sent', 'The required property {to} was added.'],
  'property-removed': ['always', 'The property {from} was removed.'],
  'became-required': ['sent', 'It is now required.'],
  'became-optional': ['received', 'It is now optional.'],
  'other-properties-forbidden': ['sent', 'Properties that are not listed are now forbidden.'],
  'other-properties-allowed': ['never', 'Properties that are not listed are now allowed.'],
  'variant-added': ['received', 'The variant {to} was added.'],
  'variant-removed': ['sent', 'The variant {from} was removed.'],
  'variants-overlap': ['sent', 'A value may now match two variants, which oneOf refuses: {to}.'],
  'constraint-added': ['sent', 'It must now also meet {to}.'],
  'constraint-removed': ['received', 'It no longer has to meet {from}.'],
  'constraint-changed': ['always', 'The constraint {to} changed, and may now refuse or allow other values.'],
  'discriminator-changed': ['always', 'Variants are now told apart by {to} instead of {from}.'],

  'type-changed': ['always', 'The type changed from {from} to {to}.'],
  'type-narrowed': ['sent', 'The type narrowed from {from} to {to}.'],
  'type-widened': ['received', 'The type widened from {from} to {to}.'],
  'became-nullable': ['received', 'It may now be null.'],
  'became-not-nullable': ['sent', 'It may no longer be null.'],
  'enum-added': ['sent', 'Only these values are now allowed: {to}.'],
  'enum-removed': ['received', 'It is no longer limited to {from}.'],
  'enum-value-added': ['received', 'It may now also be {to}.'],
  'enum-value-removed': ['sent', 'It may no longer be {from}.'],
  'limit-tightened': ['sent', 'A limit tightened from {from} to {to}.'],
  'limit-loosened': ['received', 'A limit loosened from {from} to {to}.'],
  'limit-changed': ['always', 'A limit changed from {from} to {to}.'],
  'default-changed': ['sent', 'The default changed from {from} to {to}.'],
  'default-added': ['never', 'The default is now {to}.'],
  'default-removed': ['never', 'The default is no longer {from}.'],

  deprecated: ['never', 'It is now deprecated.'],
  'no-longer-deprecated': ['never', 'It is no longer deprecated.'],
  'operation-id-changed': ['never', 'The operation id changed from {from} to {to}.'],
  'tags-changed': ['never', 'The tags changed from {from} to {to}.'],
  'description-changed': ['never', 'The description changed.'],
  'version-changed': ['never', "The document's version changed from {from} to {to}."],
} satisfies Record<string, Rule>;

export type RuleCode = keyof typeof rules;

/** A difference, before it has a place and a verdict. */
export interface Finding {
  code: RuleCode;
  from?: string;
  to?: string;
  /** It allows more values, although its rule does not say so. */
  widens?: boolean;
}

export const isWidening = ({ code, widens }: Finding): boolean => widens || rules[code][0] === 'received';

export const isNote = ({ code }: Finding): boolean =>
  /^(description-|default-|(no-longer-)?deprecated)/.test(code);

export function verdictOf(code: RuleCode, direction: Direction): Verdict {
  const [breaks] = rules[code];
  return breaks === 'always' || breaks === direction ? 'breaking' : 'compatible';
}

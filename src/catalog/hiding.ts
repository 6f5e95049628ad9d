import { createHash } from 'node:crypto';
import { isUnder } from '../proxy/request-path.js';
import { PathPattern } from '../routing/path-pattern.js';
import type { AddressedDocument } from './addressed-document.js';
import type { Source } from './selection/source.js';

/** What is hidden of one entry. It is plain data, so that a worker can apply it to any version of the document. */
export interface HidingRule {
  /** Path patterns. They match the public path, the service's own, or the key that the service wrote. */
  excludePaths: string[];
  /** The document's base today, below which an earlier version's keys are tried too. */
  base: string;
  /** What the service has in front of the keys that it wrote. */
  serviceBases: string[];
}

/** What a rule looks at. `path` is below the base of the operation's document. */
export interface HideableOperation {
  path: string;
  address: { servicePath?: string };
}

/** Undefined if the settings hide nothing. */
export function ruleFor({ settings }: Source, document?: AddressedDocument): HidingRule | undefined {
  const { excludePaths } = settings;
  if (excludePaths.length === 0) return undefined;
  return { excludePaths, base: document?.plan.base ?? '', serviceBases: document?.serviceBases ?? [] };
}

/** @param base That of the document whose operations are to be tested. */
export function hiddenTest(rule: HidingRule, base: string): (operation: HideableOperation) => boolean {
  const patterns = rule.excludePaths.map((pattern) => new PathPattern(pattern));
  return ({ path: key, address }) => {
    const path = key.replace(/[?#].*/s, '');
    const { servicePath = path } = address;
    const written = rule.serviceBases.flatMap((each) =>
      isUnder(servicePath, each) ? servicePath.slice(each.length) || '/' : [],
    );
    const spellings = new Set([path, base + path, rule.base + path, servicePath, ...written]);
    return [...spellings].some((spelling) => patterns.some((pattern) => pattern.match(spelling)));
  };
}

export function hidesAny(rule: HidingRule | undefined, { plan }: AddressedDocument): boolean {
  return rule !== undefined && plan.operations.some(hiddenTest(rule, plan.base));
}

/** The same short text for equal rules. */
export function ruleHash(rule: HidingRule | undefined): string {
  return rule ? createHash('sha1').update(JSON.stringify(rule)).digest('base64url').slice(0, 16) : '';
}

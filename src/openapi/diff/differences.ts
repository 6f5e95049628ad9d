import type { Schema } from '../schema/schema.js';
import type { Finding } from './rules.js';

/** Two schemas to compare. A missing one allows any value. */
export interface SchemaPair {
  before?: Schema;
  after?: Schema;
  /** Whether one value may be null is said by a choice as a whole, and not by its variants. */
  areVariants?: boolean;
}

/** A finding for the outer pair, which holds if the inner pair has a finding of a certain kind. */
export interface Guard {
  finding: Finding;
  when: (inside: Finding) => boolean;
  /** The inner pair's own findings would mislead, and are not reported. */
  isInstead?: boolean;
}

export interface InnerPair extends SchemaPair {
  step: string;
  guard?: Guard;
}

export interface Differences {
  findings: Finding[];
  inner?: InnerPair[];
}

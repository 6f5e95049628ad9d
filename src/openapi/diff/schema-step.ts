import type { Branch, Choice } from '../schema/schema-choice.js';
import type { Property, Schema } from '../schema/schema.js';
import { compareLimits } from './limits.js';
import { match } from './matching.js';
import { compareRequired, memberAdded, memberRemoved, quoted } from './members.js';
import { compareNotes } from './notes.js';
import type { Direction, Finding } from './rules.js';
import { ANY_TYPE, compareTypes, overlap } from './types.js';
import { compareDefaults, compareEnums } from './values.js';
import { matchVariants, variantName } from './variants.js';

/** Two schemas to compare. A missing one allows any value. */
export interface SchemaPair {
  before?: Schema;
  after?: Schema;
  /** Whether one value may be null is said by a choice as a whole, and not by its variants. */
  areVariants?: boolean;
}

export interface SchemaFinding extends Finding {
  /** From the pair to the finding, such as `.price`, or empty. */
  step: string;
  /** The schema at fault, which is the same however it is reached. */
  subject: Schema;
}

/** What differs between two schemas themselves, and the pairs of schemas inside them. */
export class SchemaStep {
  readonly findings: SchemaFinding[] = [];
  readonly inner: (SchemaPair & { step: string })[] = [];

  constructor(
    { before, after, areVariants }: SchemaPair,
    private readonly direction: Direction,
  ) {
    if (before && after) {
      if (!areVariants) this.add(before, '', [...compareNotes(before, after), ...compareNull(before, after)]);
      this.compare(before, after);
      return;
    }
    // OpenAPI 3.1 describes raw bytes by leaving the schema out.
    const only = before ?? after;
    if (only && !only.isFile) this.add(only, '', compareTypes(before ?? ANY_TYPE, after ?? ANY_TYPE));
  }

  private compare(before: Schema, after: Schema): void {
    const [old, now] = [before.choice, after.choice];
    // A schema that turns into a bare choice, or out of one, is compared with the variant most like it.
    if (!old && isBareChoice(after, now))
      return this.compareVariants(before, [{ schema: before, values: [], requires: [] }], now.branches);
    if (!now && isBareChoice(before, old))
      return this.compareVariants(before, old.branches, [{ schema: after, values: [], requires: [] }]);

    const ofType = old && now && (!before.type || !after.type) ? [] : compareTypes(before, after);
    this.add(before, '', ofType);
    if (ofType.length > 0 && !overlap(before, after)) return;

    this.add(before, '', compareEnums(before, after));
    this.add(before, '', compareLimits(before, after));
    this.add(before, '', compareDefaults(before, after));
    this.compareProperties(before, after);
    this.compareOtherProperties(before, after);
    if (before.items && after.items)
      this.inner.push({ step: '[]', before: before.items, after: after.items });
    this.compareVariants(before, old?.branches ?? [], now?.branches ?? []);
    if (old?.discriminator && now?.discriminator && old.discriminator !== now.discriminator) {
      const [from, to] = [quoted(old.discriminator), quoted(now.discriminator)];
      this.add(before, '', [{ code: 'discriminator-changed', from, to }]);
    }
  }

  private compareProperties(before: Schema, after: Schema): void {
    const travels = ({ schema }: Property) =>
      !(this.direction === 'sent' ? schema.readOnly : schema.writeOnly);
    const { pairs, removed, added } = match(before.properties, after.properties, ({ name }) => name);
    for (const [old, now] of pairs) {
      const step = `.${now.name}`;
      if (travels(old) && travels(now)) {
        this.add(old.schema, step, compareRequired(old, now));
        this.inner.push({ step, before: old.schema, after: now.schema });
      } else if (travels(old)) removed.push(old);
      else if (travels(now)) added.push(now);
      // Clients send back what they have read, and validators then check read-only values too.
      else if (this.direction === 'sent') this.add(old.schema, step, compareLimits(old.schema, now.schema));
    }
    for (const property of removed.filter(travels)) {
      this.add(property.schema, `.${property.name}`, [memberRemoved('property', property)]);
    }
    for (const property of added.filter(travels)) {
      this.add(property.schema, `.${property.name}`, [memberAdded('property', property)]);
    }
  }

  private compareOtherProperties(before: Schema, after: Schema): void {
    const [old, now] = [before.additionalProperties, after.additionalProperties];
    if (old === now) return;
    if (now === false) this.add(before, '', [{ code: 'other-properties-forbidden' }]);
    else if (old === false) this.add(before, '', [{ code: 'other-properties-allowed' }]);
    else this.inner.push({ step: '.*', before: old, after: now });
  }

  private compareVariants(owner: Schema, before: Branch[], after: Branch[]): void {
    const { pairs, removed, added } = matchVariants(before, after);
    for (const branch of removed)
      this.add(owner, '', [{ code: 'variant-removed', from: variantName(branch) }]);
    for (const branch of added) this.add(owner, '', [{ code: 'variant-added', to: variantName(branch) }]);
    for (const [old, now] of pairs) {
      this.inner.push({
        step: `<${variantName(now)}>`,
        before: old.schema,
        after: now.schema,
        areVariants: true,
      });
    }
  }

  private add(subject: Schema, step: string, findings: Finding[]): void {
    for (const finding of findings) {
      this.findings.push({ ...finding, step, subject: step === '' ? subject.definition : subject });
    }
  }
}

function isBareChoice(schema: Schema, choice: Choice | undefined): choice is Choice {
  return choice !== undefined && choice.kind !== 'subtypes' && schema.properties.length === 0;
}

function compareNull(before: Schema, after: Schema): Finding[] {
  const [was, is] = [before, after].map(
    ({ nullable, choice }) => nullable || (choice?.branches.some(({ schema }) => schema.nullable) ?? false),
  );
  return was === is ? [] : [{ code: is ? 'became-nullable' : 'became-not-nullable' }];
}

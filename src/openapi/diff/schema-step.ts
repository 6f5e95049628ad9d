import { variantsOf } from '../schema/fields.js';
import type { Property, Schema } from '../schema/schema.js';
import { compareChoices, compareWithBareChoice } from './choices.js';
import { compareConstraints } from './constraints.js';
import type { Differences, InnerPair, SchemaPair } from './differences.js';
import { compareLimits } from './limits.js';
import { match } from './matching.js';
import { compareRequired, memberAdded, memberRemoved } from './members.js';
import { compareNotes } from './notes.js';
import { isWidening, type Direction, type Finding } from './rules.js';
import { ANY_TYPE, compareTypes, overlap, type Typed } from './types.js';
import { compareDefaults, compareEnums } from './values.js';

export interface SchemaFinding extends Finding {
  /** From the pair to the finding, such as `.price`, or empty. */
  step: string;
  /** The schema at fault, which is the same however it is reached. */
  subject: Schema;
}

/** What differs between two schemas themselves, and the pairs of schemas inside them. */
export class SchemaStep {
  readonly findings: SchemaFinding[] = [];
  readonly inner: InnerPair[] = [];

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
    if (!only || only.isFile) return;
    if (only.type) this.add(only, '', compareTypes(before ?? ANY_TYPE, after ?? ANY_TYPE));
    else this.compare(before ?? only.graph.schemaOf(), after ?? only.graph.schemaOf());
  }

  private compare(before: Schema, after: Schema): void {
    const withChoice = compareWithBareChoice(before, after);
    if (withChoice) {
      const isNarrowed = after.choices.length > 0 && after.type !== undefined;
      const ofType = isNarrowed ? compareTypes({ types: before.types }, { types: after.types }) : [];
      const findings = ofType.filter((finding) => !isWidening(finding));
      const ofChoice = (schema: Schema): Schema =>
        schema.choices.length > 0 ? schema : schema.graph.schemaOf();
      return this.take(
        before,
        ...withChoice,
        { findings },
        compareConstraints(ofChoice(before), ofChoice(after)),
      );
    }

    const [old, now] = [typesOf(before, after), typesOf(after, before)];
    const ofType = compareTypes(old, now);
    this.add(before, '', ofType);
    if (ofType.length > 0 && !overlap(old, now)) {
      // A schema that loses its type may keep values out by other means.
      if (now.types.length === 0)
        this.take(before, ...compareChoices(before, after), compareConstraints(before, after));
      return;
    }

    this.add(before, '', compareEnums(before, after));
    this.add(before, '', compareLimits(before, after));
    this.add(before, '', compareDefaults(before, after));
    this.compareProperties(before, after);
    this.compareUndeclared(before, after);
    this.compareOtherProperties(before, after);
    if (before.items && after.items)
      this.inner.push({ step: '[]', before: before.items, after: after.items });
    this.take(before, ...compareChoices(before, after), compareConstraints(before, after));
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
      const required = property.required && !before.required.includes(property.name);
      const finding = memberAdded('property', { ...property, required });
      this.add(property.schema, `.${property.name}`, [
        { ...finding, widens: before.additionalProperties === false },
      ]);
    }
  }

  /** `required` may name a property that stands in another schema, or in none. */
  private compareUndeclared(before: Schema, after: Schema): void {
    const lacks = ({ required, properties }: Schema, name: string): boolean =>
      !required.includes(name) && !properties.some((property) => property.name === name && property.required);
    for (const name of after.undeclaredRequired.filter((each) => lacks(before, each))) {
      this.add(before, `.${name}`, [{ code: 'became-required' }]);
    }
    for (const name of before.undeclaredRequired.filter((each) => lacks(after, each))) {
      this.add(before, `.${name}`, [{ code: 'became-optional' }]);
    }
  }

  private compareOtherProperties(before: Schema, after: Schema): void {
    const [old, now] = [before.additionalProperties, after.additionalProperties];
    if (old === now) return;
    if (now === false) this.add(before, '', [{ code: 'other-properties-forbidden' }]);
    else if (old === false) this.add(before, '', [{ code: 'other-properties-allowed', widens: true }]);
    else this.inner.push({ step: '.*', before: old, after: now });
  }

  private take(owner: Schema, ...all: Differences[]): void {
    for (const { findings, inner = [] } of all) {
      this.add(owner, '', findings);
      this.inner.push(...inner);
    }
  }

  private add(subject: Schema, step: string, findings: Finding[]): void {
    for (const finding of findings) {
      this.findings.push({ ...finding, step, subject: step === '' ? subject.definition : subject });
    }
  }
}

/** A choice that names no type has those of its variants, which are compared as variants. */
function typesOf(schema: Schema, other: Schema): Typed {
  if (schema.type || schema.choices.length === 0 || !other.type) return schema;
  const variants = variantsOf(schema);
  if (!variants.every(({ type }) => type)) return schema;
  return { types: [...new Set(variants.flatMap(({ types }) => types))], format: other.format };
}

function compareNull(before: Schema, after: Schema): Finding[] {
  const [was, is] = [before, after].map(
    (schema) => schema.nullable || variantsOf(schema).some(({ nullable }) => nullable),
  );
  return was === is ? [] : [{ code: is ? 'became-nullable' : 'became-not-nullable' }];
}

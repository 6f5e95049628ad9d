import type { Schema } from '../schema/schema.js';
import type { Branch, Choice } from '../schema/schema-choice.js';
import type { Differences } from './differences.js';
import { compareLimits } from './limits.js';
import { match } from './matching.js';
import { quoted } from './members.js';
import { isWidening, type Finding } from './rules.js';
import { overlap } from './types.js';
import { allowedValues, compareEnums } from './values.js';
import { matchVariants, variantName } from './variants.js';

/** How far into required properties two variants are searched for a value that tells them apart. */
const DISJOINT_DEPTH = 2;

export function compareChoices(before: Schema, after: Schema): Differences[] {
  const namesOf = ({ branches }: Choice): string[] => branches.map(variantName).sort();
  const { pairs, removed, added } = match(
    before.choices,
    after.choices,
    (choice) => namesOf(choice).join(),
    (choice) => namesOf(choice)[0],
    () => '',
  );
  const none = (choice: Choice): Choice => ({ ...choice, branches: [] });
  return [
    ...pairs.map(([old, now]) => compareChoice(old, now, after)),
    ...removed.map((old) => compareChoice(old, none(old), after)),
    ...added.map((now) =>
      now.kind === 'subtypes'
        ? compareChoice(none(now), now, after)
        : { findings: [{ code: 'constraint-added' as const, to: labelOf(now) }] },
    ),
  ];
}

/** A schema that turns into a bare choice, or out of one, is compared with the variant most like it. */
export function compareWithBareChoice(before: Schema, after: Schema): Differences[] | undefined {
  const alone = (schema: Schema): Choice => ({
    kind: 'anyOf',
    branches: [{ schema, values: [], requires: [] }],
  });
  const [old, now] = [bareChoiceOf(before), bareChoiceOf(after)];
  if (now && before.choices.length === 0) {
    const beside = besideChoice(before, after).filter((finding) => !isWidening(finding));
    return [compareChoice(alone(before), now, after), { findings: beside }];
  }
  if (!old || after.choices.length > 0) return undefined;
  const beside = besideChoice(before, after).filter(isWidening);
  return [compareChoice(old, alone(after), after), { findings: beside }];
}

const besideChoice = (before: Schema, after: Schema): Finding[] => [
  ...compareEnums(before, after),
  ...compareLimits(before, after),
];

function bareChoiceOf({
  choices,
  properties,
  required,
  items,
  additionalProperties,
}: Schema): Choice | undefined {
  const isBare =
    properties.length + required.length === 0 && !items?.sources.length && additionalProperties === undefined;
  return isBare && choices.length === 1 && choices[0]?.kind !== 'subtypes' ? choices[0] : undefined;
}

function compareChoice(before: Choice, after: Choice, owner: Schema): Differences {
  const { pairs, removed, added } = matchVariants(before.branches, after.branches);
  const findings: Finding[] = [
    ...removed.map((branch): Finding => ({ code: 'variant-removed', from: variantName(branch) })),
    ...added.map((branch): Finding => ({ code: 'variant-added', to: variantName(branch) })),
  ];
  if (before.discriminator && after.discriminator && before.discriminator !== after.discriminator) {
    const [from, to] = [quoted(before.discriminator), quoted(after.discriminator)];
    findings.push({ code: 'discriminator-changed', from, to });
  }
  const isGone = after.branches.length === 0 && before.kind !== 'subtypes';
  const isOpened = after.kind === 'anyOf' && after.branches.length > 1 && rivalsIn(before, owner).size > 0;
  if (isGone || isOpened) findings.push({ code: 'constraint-removed', from: labelOf(before) });

  // A value that matches two branches of a oneOf is refused, so there a wider branch may refuse more.
  const rivals = rivalsIn(after, owner);
  const overlapOf = (branch: Branch): Finding | undefined => {
    const rival = rivals.get(branch);
    return rival && { code: 'variants-overlap', to: `${variantName(branch)}, ${variantName(rival)}` };
  };
  const suspects = isExclusive(before) ? added : after.branches;
  findings.push(...suspects.flatMap((branch) => overlapOf(branch) ?? []).slice(0, 1));
  const inner = pairs.map(([old, now]) => {
    const finding = isExclusive(before) ? overlapOf(now) : undefined;
    const guard = finding && { finding, when: isWidening };
    return { step: `<${variantName(now)}>`, before: old.schema, after: now.schema, areVariants: true, guard };
  });
  return { findings, inner };
}

const labelOf = ({ kind, branches }: Choice): string => `${kind}(${branches.map(variantName).join(', ')})`;

/** With a discriminator, which may also stand in the variants' parent, servers go by its value alone. */
function isExclusive({ kind, discriminator, branches }: Choice): boolean {
  const isTagged = branches.every(({ schema }) => schema.keyword('discriminator') !== undefined);
  return kind === 'oneOf' && discriminator === undefined && !isTagged;
}

/** For each branch of a `oneOf`, another that may match the same value. */
function rivalsIn(choice: Choice, owner: Schema): Map<Branch, Branch> {
  const rivals = new Map<Branch, Branch>();
  for (const branch of isExclusive(choice) ? choice.branches : []) {
    const rival = choice.branches.find(
      (other) =>
        other !== branch && !areDisjoint(branch.schema, other.schema, owner.required, DISJOINT_DEPTH),
    );
    if (rival) rivals.set(branch, rival);
  }
  return rivals;
}

/** True only where it is certain that no value matches both. */
function areDisjoint(one: Schema, other: Schema, alsoRequired: string[], depth: number): boolean {
  if (one.nullable && other.nullable) return false;
  if (one.type && other.type && !overlap(one, other)) return true;
  const [these, those] = [allowedValues(one), allowedValues(other)];
  if (these && those) return ![...these].some((value) => those.has(value));
  if (depth === 0 || (one.types.join() !== 'object' && other.types.join() !== 'object')) return false;
  return [...alsoRequired, ...one.required, ...other.required].some((name) => {
    const [first, second] = [one, other].map(({ properties }) =>
      properties.find((each) => each.name === name),
    );
    if (first && second) return areDisjoint(first.schema, second.schema, [], depth - 1);
    return (!first && isClosed(one)) || (!second && isClosed(other));
  });
}

const isClosed = (schema: Schema): boolean =>
  schema.additionalProperties === false && !schema.keyword('patternProperties');

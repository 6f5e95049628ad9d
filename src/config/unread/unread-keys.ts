import { distance } from 'fastest-levenshtein';
import { isKeyWithoutSpace, missingSpaceAdvice } from '../binding-problems.js';
import type { LoadedConfig } from '../load-config.js';
import { isError, type Problem } from '../problem.js';
import type { Properties } from '../properties.js';
import { isIndex, parseName, parseVariableName, relaxed } from '../property-name.js';
import type { Property } from '../property-source.js';
import { useOf } from '../property-use.js';
import { isHubMode } from '../settings/hub.js';
import { gatewayRules } from './gateway-keys.js';
import { covers, type KeyRule, type SetKey } from './key-rule.js';
import { libraryRules } from './library-keys.js';
import { registryRules } from './registry-keys.js';
import {
  hubSections,
  locatorKeys,
  sectionsReadInSteps,
  switchedSections,
  watchedSections,
} from './sections.js';
import { serverRules } from './server-keys.js';

interface UnreadKey extends SetKey {
  property: Property;
  /** As written. A list of values is one key. */
  name: string;
  /** The first rule that covers it, and the key of that rule which does. */
  rule?: KeyRule & { key: string };
}

const rules = [...gatewayRules, ...serverRules, ...registryRules, ...libraryRules];

/** Variables such as `SERVER_NAME` or `EUREKA_URL` are meant for others, as are Kubernetes's service links. */
const springVariable =
  /^(SPRING|SPRINGDOC|SPRINGFOX|KNIFE4J|EUREKA_(CLIENT|INSTANCE)|MANAGEMENT_ENDPOINTS?)_/i;
const serviceLink = /_(SERVICE_(HOST|PORT\w*)|PORT_\d+_\w+)$/;

/**
 * A warning for each key of Spring's that is set, was not read, and is not known to be harmless. Call it
 * once the routes are built, since filters and plugins read keys too. `known` is what has been found so far.
 */
export function warnOfUnreadKeys(config: LoadedConfig, known: readonly Problem[]): Problem[] {
  const isReported = ({ name, property: { origin } }: UnreadKey) =>
    known.some(
      ({ file, line, message }) => file === origin?.file && line === origin?.line && message.includes(name),
    );
  const idle = idleSections(config, known);
  const warnings = new Map<string, UnreadKey[]>();
  for (const key of unreadKeys(config.properties)) {
    const { name, rule, property } = key;
    if (rule?.kind === 'harmless' || isReported(key) || idle.some((section) => covers(section, key)))
      continue;
    const subject = rule?.kind === 'joint-warning' ? `${rule.key} ${property.origin?.file}` : name;
    const keys = warnings.get(subject) ?? [];
    if (!keys.some((other) => other.name === name)) warnings.set(subject, [...keys, key]);
  }
  return [...warnings.values()]
    .map((keys) => describe(keys, config.properties))
    .sort((a, b) => String(a.file).localeCompare(String(b.file)) || (a.line ?? 0) - (b.line ?? 0));
}

/** The keys in the watched sections that have a value which nothing has read. */
function unreadKeys(properties: Properties): UnreadKey[] {
  const unread = properties.where((property) => (useOf(property) ?? 'referred') === 'referred');
  return (isHubMode(properties) ? hubSections : watchedSections)
    .map((section) => unread.at(section))
    .flatMap((section) => [section, ...section.leaves().map(([, leaf]) => leaf)])
    .flatMap((view) => toUnreadKey(view) ?? [])
    .filter(isMeantAsSetting);
}

function toUnreadKey(view: Properties): UnreadKey | undefined {
  const { property } = view;
  const value = view.peek()?.text;
  if (!property || !value) return undefined;
  const isVariable = view.where((other) => other === property).isFromEnvironment;
  const segments = (isVariable ? parseVariableName : parseName)(property.name);
  const parts = segments.filter((segment) => !isIndex(segment)).map(({ spelling }) => spelling);
  const unread = { property, name: property.name.replace(/\[\d+\]$/, ''), parts, value, isVariable };
  for (const rule of rules) {
    const key = rule.keys.find((each) => covers(each, unread));
    if (key) return { ...unread, rule: { ...rule, key } };
  }
  return unread;
}

/** A key that no rule knows may be a team's own, there for a placeholder to refer to. */
function isMeantAsSetting({ property, name, value, isVariable, rule }: UnreadKey): boolean {
  if (isVariable && (serviceLink.test(name) || value.startsWith('tcp://'))) return false;
  return rule !== undefined || (useOf(property) !== 'referred' && (!isVariable || springVariable.test(name)));
}

/** The sections that are unread for a reason which the user knows: they are switched off, or have an error. */
function idleSections({ properties, settings }: LoadedConfig, known: readonly Problem[]): string[] {
  const isOff = (key: string) => /^(false|off|no|0)$/i.test(properties.at(key).peek()?.text.trim() ?? '');
  const errors = known.filter(isError).map(({ message }) => message);
  const isEurekaIdle = isOff('eureka.client.register-with-eureka') && isOff('eureka.client.fetch-registry');
  return [
    ...switchedSections.flatMap(([key, sections]) => (isOff(key) ? sections : [])),
    ...sectionsReadInSteps.filter((section) => errors.some((message) => message.startsWith(section))),
    ...(settings.discovery.locator ? [] : locatorKeys),
    ...(isEurekaIdle ? ['eureka'] : []),
  ];
}

function describe([first, ...others]: UnreadKey[], properties: Properties): Problem {
  const { name, rule, property } = first!;
  const placed = others.map(
    ({ name, property: { origin } }) => name + (origin?.line ? ` (line ${origin.line})` : ''),
  );
  const subject = `${name} has no effect${others.length > 0 ? `, nor has ${placed.join(', ')}` : ''}.`;
  const message = `${subject} ${rule?.text ?? guessCause(first!, properties)}`;
  return { severity: 'warning', code: 'ignored-key', message, ...property.origin };
}

function guessCause({ name, value }: UnreadKey, properties: Properties): string {
  if (isKeyWithoutSpace(value) && properties.askedNames.some((asked) => asked.startsWith(`${name}.`))) {
    return `It holds text where keys are expected. ${missingSpaceAdvice}`;
  }
  const spelled = (key: string) =>
    relaxed(key.replace(/(?<=^spring\.cloud\.gateway)\.(mvc|server\.web(flux|mvc))/, '')).replaceAll('.', '');
  const [nearest] = properties.askedNames
    .map((asked) => ({ asked, edits: distance(spelled(asked), spelled(name)) }))
    .filter(({ asked, edits }) => edits <= 2 && (edits > 0 || !properties.has(asked)))
    .sort((a, b) => a.edits - b.edits);
  return `Gatefold does not read it.${nearest ? ` Did you mean ${nearest.asked}?` : ''}`;
}

import { reportTo, type Problem } from '../problem.js';
import { Properties } from '../properties.js';
import type { PropertySource } from '../property-source.js';
import { buildTokenIn, splitList } from '../read-value.js';
import { matchesProfiles } from './profile-expression.js';

/** What decides whether a document applies. */
export interface Activation {
  profiles: string[];
  cloudPlatform?: string;
}

export function readActivation(properties: Properties, problems: Problem[]): Activation {
  const names = (key: string): string[] => profileNames(properties.at(`spring.profiles.${key}`), problems);
  const profiles = new Set<string>();
  function activate(profile: string): void {
    if (profiles.has(profile)) return;
    profiles.add(profile);
    names(`group[${profile}]`).forEach(activate);
  }

  [...names('include'), ...names('active')].forEach(activate);
  if (profiles.size === 0)
    (properties.has('spring.profiles.default') ? names('default') : ['default']).forEach(activate);
  const detected = properties.text('KUBERNETES_SERVICE_HOST') ? 'kubernetes' : undefined;
  return {
    profiles: [...profiles],
    cloudPlatform: properties.text('spring.main.cloud-platform') ?? detected,
  };
}

/**
 * `spring.profiles.include` counts in every document, and before Spring Boot 2.4 also in a profile's
 * own. Says whether that added a profile.
 */
export function addIncludedProfiles(
  { profiles }: Activation,
  documents: PropertySource[],
  context: PropertySource[],
): boolean {
  const included = documents.flatMap((document) =>
    profileNames(directivesOf(document, context).at('spring.profiles.include'), []),
  );
  const added = new Set(included.filter((profile) => !profiles.includes(profile)));
  profiles.push(...added);
  return added.size > 0;
}

function profileNames(view: Properties, problems: Problem[]): string[] {
  const names = listAt(view);
  const unfilled = names.filter((name) => buildTokenIn(name) !== undefined || name.includes('${'));
  for (const name of unfilled) {
    const message = `${view.name} is "${name}", which nothing has filled in, so it selects no profile. Choose one with --profile.`;
    reportTo(problems, view.originOf('')).warn('build-token', message);
  }
  return names.filter((name) => !unfilled.includes(name));
}

/** Until the profiles are known, only a document with no condition applies. */
export function isActive(
  document: PropertySource,
  activation: Activation | undefined,
  problems: Problem[],
): boolean {
  const properties = directivesOf(document);
  const platform = properties.text('spring.config.activate.on-cloud-platform');
  if (platform && platform.toLowerCase() !== activation?.cloudPlatform?.toLowerCase()) return false;

  const modern = properties.at('spring.config.activate.on-profile');
  const condition = modern.has('') ? modern : properties.at('spring.profiles');
  const expressions = listAt(condition);
  if (expressions.length === 0) return true;
  if (!activation) return false;

  const matches = (expression: string): boolean => {
    const result = matchesProfiles(expression, activation.profiles);
    if (result === undefined) {
      const message = `"${expression}" is not a profile expression. Join names with !, & and |, and use parentheses to mix & with |.`;
      reportTo(problems, condition.originOf('')).error('invalid-profile', message);
    }
    return result === true;
  };
  return expressions.map(matches).includes(true);
}

/** The few keys of a document that steer loading. Placeholders in them are resolved against `context`. */
export function directivesOf({ properties, kind }: PropertySource, context?: PropertySource[]): Properties {
  const directives = properties.filter(({ name }) => /^spring[._](config|profiles)/i.test(name));
  return Properties.of([{ properties: directives, kind }], context);
}

/** A list or comma-separated text, read without complaint about its placeholders. */
export function listAt(view: Properties): string[] {
  return [view, ...view.items()].flatMap((item) => splitList(item.text('') ?? ''));
}

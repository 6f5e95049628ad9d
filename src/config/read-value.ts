import { isSecretName } from '../core/secret-names.js';
import type { Problem } from './problem.js';
import type { Properties } from './properties.js';

/** A value that is in use. A placeholder that cannot be resolved is reported, and stays as written. */
export function readValue(
  view: Properties,
  problems: Problem[],
  keep?: readonly string[],
): string | undefined {
  const resolution = view.resolve(keep);
  if (!resolution) return undefined;
  const { text, missing, fault } = resolution;
  const { name, origin } = view.property!;
  const report = (code: string, message: string): void => {
    problems.push({ severity: 'error', code, message: `${name}: ${message}`, ...origin });
  };

  if (fault) report('circular-placeholder', `${fault}. Give one of them a plain value.`);
  for (const placeholder of new Set(missing)) {
    report('unresolved-placeholder', describeMissing(placeholder, text));
  }
  if (text.startsWith('{cipher}')) {
    report('encrypted-value', 'Gatefold cannot decrypt {cipher} values. Pass it in an environment variable.');
  }
  const token = buildTokenIn(text);
  if (token) {
    const what = isSecretName(view.key) ? 'its value looks like' : `${token} is`;
    const message = `${name}: ${what} a token that the build fills in. Use the built file, or override the value.`;
    problems.push({ severity: 'warning', code: 'build-token', message, ...origin });
  }
  return text;
}

/** Maven's `@artifactId@`, or a deployment script's `__PORT__`. */
export function buildTokenIn(text: string): string | undefined {
  return /(?<![a-zA-Z\d])@[a-zA-Z][\w.-]*@(?![a-zA-Z\d])|\b__[A-Z]\w*__\b/.exec(text)?.[0];
}

function describeMissing(name: string, text: string): string {
  if (!text.includes(`\${${name}}`)) return 'a placeholder has no closing brace. End it with "}".';
  const variable = name.toUpperCase().replace(/\W+/g, '_');
  return (
    `\${${name}} has no value. Set ${variable} in the environment, pass --${name}=VALUE, ` +
    `or give a default: \${${name}:VALUE}.`
  );
}

/** Nested, with keys as written and text for every scalar. */
export function readTree(view: Properties): unknown {
  if (view.isList) return view.items().map(readTree);
  const children = view.children();
  if (children.length === 0) return view.text('');
  return Object.fromEntries(children.map((child) => [child.key, readTree(child)]));
}

export function splitList(text: string): string[] {
  return text
    .split(',')
    .map((item) => item.trim())
    .filter((item) => item !== '');
}

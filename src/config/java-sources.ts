import { readdirSync, readFileSync, type Dirent } from 'node:fs';
import { dirname, join } from 'node:path';
import { decodeBytes } from '../core/text.js';
import type { Problem } from './problem.js';
import type { Properties } from './properties.js';
import type { ConfigFiles } from './sources/config-files.js';

/** The types whose beans act on requests although no configuration names them, each with what it is called. */
const kinds = new Map([
  ['GlobalFilter', 'global filter'],
  ...[
    'WebFilter',
    'CorsWebFilter',
    'OncePerRequestFilter',
    'GenericFilterBean',
    'FilterRegistrationBean',
    'Filter',
  ].map((type) => [type, 'web filter'] as const),
  ...['SecurityWebFilterChain', 'SecurityFilterChain', 'WebSecurityConfigurerAdapter'].map(
    (type) => [type, 'security chain'] as const,
  ),
  ...['SaReactorFilter', 'SaServletFilter'].map((type) => [type, 'Sa-Token filter'] as const),
  ...['RouteLocator', 'RouteDefinitionLocator', 'RouteDefinitionRepository'].map(
    (type) => [type, 'route locator'] as const,
  ),
  ['RouterFunction', 'router function'],
  ['HttpHeadersFilter', 'header filter'],
]);

/** The keys of libraries that guard a gateway. `spring.security` is an error, and has a check of its own. */
const accessLibraries = {
  'sa-token': 'Sa-Token',
  shiro: 'Shiro',
  keycloak: "Keycloak's adapter",
  'okta.oauth2': "Okta's starter",
};

const waysOut = (advice: string): string =>
  `${advice} or, to keep that gateway and only add the portal, run "gatefold hub URL".`;
const asPlugin = 'Write it as a plugin (gatefold.plugins)';
const asService = 'Let the ForwardAuth filter ask a service that makes the check';
const adviceFor: Record<string, string> = {
  'security chain': 'Write its rules as gatefold.security.rules',
  'Sa-Token filter': asService,
};

const mentionsKind = new RegExp([...kinds.keys()].join('|'));
const commentOrText = /\/\/.*|\/\*[^]*?\*\/|"""[^]*?"""|"(?:\\.|[^"\\\n])*"|'(?:\\.|[^'\\\n])'/g;
const typeDeclaration = /\b(?:class|object|record)\s+(\w+)((?:(?!\b(?:class|object|fun)\b)[^{;])*)/g;
const beanMethod = /@Bean\b/g;

/** A warning for each part of the Java gateway that would be gone without a word. */
export function warnOfJava(files: ConfigFiles, properties: Properties): Problem[] {
  const sources = [...new Set(files.paths.map(dirname))].flatMap(sourcesBeside);
  const inCode = [...new Set(sources)].flatMap((path) =>
    findBeans(readText(path)).map(({ name, kind, line }) => ({
      message: `${name} is a ${kind} in ${path.endsWith('.kt') ? 'Kotlin' : 'Java'}, which Gatefold does not run. ${waysOut(adviceFor[kind] ?? asPlugin)}`,
      file: files.nameOf(path),
      line,
    })),
  );
  const inKeys = Object.entries(accessLibraries).flatMap(([prefix, library]) => {
    const { name, origin } = properties.where(({ name }) => name.includes('.')).at(prefix).written[0] ?? {};
    const message = `${name} is set, but Gatefold does not run ${library}, so no key under ${prefix} has any effect and nothing checks that login. ${waysOut(asService)}`;
    return name === undefined ? [] : { message, ...origin };
  });
  return [...inCode, ...inKeys].map((found) => ({ severity: 'warning', code: 'java-not-run', ...found }));
}

/** The source in a configuration's own folder, and that of the Maven or Gradle module which it belongs to. */
function sourcesBeside(folder: string): string[] {
  const module = folder.replace(
    /([\\/](src[\\/]main[\\/]resources|target[\\/]classes|build[\\/]resources[\\/]main)([\\/].*)?|[\\/]config)$/,
    '',
  );
  const trees = ['java', 'kotlin'].map((language) => join(module, 'src/main', language));
  return [...sourcesIn(folder, false), ...trees.flatMap((tree) => sourcesIn(tree, true))];
}

function sourcesIn(folder: string, isDeep: boolean): string[] {
  let entries: Dirent[];
  try {
    entries = readdirSync(folder, { withFileTypes: true });
  } catch {
    return [];
  }
  return entries.flatMap((entry) => {
    const path = join(folder, entry.name);
    if (entry.isDirectory()) return isDeep ? sourcesIn(path, true) : [];
    return /\.(java|kt)$/.test(path) ? [path] : [];
  });
}

function readText(path: string): string {
  try {
    return decodeBytes(readFileSync(path)).text;
  } catch {
    return '';
  }
}

/** Classes that extend one of the kinds, and `@Bean` methods that return one. */
function findBeans(source: string): { name: string; kind: string; line: number }[] {
  if (!mentionsKind.test(source)) return [];
  const code = source.replace(commentOrText, (text) => text.replace(/[^\n]/g, ' '));
  const classes = Array.from(code.matchAll(typeDeclaration), ({ 1: name, 2: header, index }) => ({
    name: name!,
    types: withoutArguments(header!),
    index,
  }));
  const methods = Array.from(code.matchAll(beanMethod), ({ index }) => {
    const signature = withoutArguments(code.slice(index, index + 2000)).replace(/@[\w.]+/g, '');
    const [, kotlinName, returned] = /^[\s\w]*\bfun\s+(\w+)\s*[:=]\s*([\w.]+)/.exec(signature) ?? [];
    const [, type, javaName] =
      /([\w.]+)\s+(\w+)\s*(?:throws\b[^{]*)?\{/.exec(signature.split(/(?<=\{)/)[0]!) ?? [];
    const isRouteDsl = kotlinName !== undefined && returned!.endsWith('.routes');
    return {
      name: `${kotlinName ?? javaName}()`,
      types: isRouteDsl ? 'RouteLocator' : (returned ?? type ?? ''),
      index,
    };
  });
  // A plain "Filter" may be anyone's.
  const isServlet = /\b(javax|jakarta)\.servlet\./.test(code);
  return [...classes, ...methods]
    .sort((a, b) => a.index - b.index)
    .flatMap(({ name, types, index }) => {
      const type = types.match(/\w+/g)?.find((word) => kinds.has(word) && (word !== 'Filter' || isServlet));
      return type ? { name, kind: kinds.get(type)!, line: code.slice(0, index).split('\n').length } : [];
    });
}

/** Drops what stands in parentheses and angle brackets, where a type is only used. */
function withoutArguments(code: string): string {
  const shorter = code.replace(/\([^()]*\)|<[^<>(){};]*>/g, ' ');
  return shorter === code ? code : withoutArguments(shorter);
}

import { openConfig } from '../../src/config/live-config.js';
import { onCleanup, tempFolder } from '../support/cleanup.js';

/** Opens the configuration of a folder with these files. A text alone is its application.yml. */
export async function open(files, options = {}) {
  const cwd = tempFolder(typeof files === 'string' ? { 'application.yml': files } : files);
  const config = await openConfig({ cwd, env: {}, offline: true, ...options });
  onCleanup(() => config.close());
  return { config, cwd };
}

/** What was read. `faults` is each problem as `code file:line`, less the warning of no routes. */
export async function load(files, options) {
  const { config, cwd } = await open(files, options);
  const problems = config.current.problems.filter(({ code }) => code !== 'no-routes');
  const faults = problems.map(({ code, file, line }) => `${code} ${[file, line].filter(Boolean).join(':')}`);
  return { ...config.current, problems, faults, cwd };
}

/** A route in short: each predicate and filter as its name and then its values. */
export function brief({ id, uri, predicates, filters }) {
  const components = [...predicates, ...filters].map(({ name, args }) => [name, ...Object.values(args)]);
  return [id, uri, ...components];
}

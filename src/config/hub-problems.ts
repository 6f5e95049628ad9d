import type { Problem } from './problem.js';
import type { Settings } from './settings.js';

/** Problems of routes that only the team's gateway runs, so a hub does not report them. */
const gatewayOnly = new Set(['no-routes', 'no-predicates']);
/** Errors that are only warnings in a hub. */
const survivable = new Set(['zuul-config', 'unsupported-import']);
const aboutValues = new Set(['unresolved-placeholder', 'encrypted-value', 'build-token']);

const trafficKey =
  /^(route ".*": )?spring\.cloud\.gateway\.\S*(filters|httpclient|http-client|trusted-proxies|globalcors)/i;
const routeKey = /^(route ".*": )?spring\.cloud\.gateway\./;
const redisKey = /^spring\.(data\.)?redis\./;

/**
 * What is left of a configuration's problems in hub mode. The hub reads the files of a gateway that runs
 * elsewhere, with secrets and variables that the hub is not given and does not need.
 */
export function problemsOfHub(problems: readonly Problem[], { store }: Settings): Problem[] {
  return problems.flatMap((problem): Problem | [] => {
    const { code, message } = problem;
    if (gatewayOnly.has(code) || (store !== 'redis' && redisKey.test(message))) return [];
    if (aboutValues.has(code) && trafficKey.test(message)) return [];
    const isSoftened = survivable.has(code) || (aboutValues.has(code) && routeKey.test(message));
    return isSoftened ? { ...problem, severity: 'warning' } : problem;
  });
}

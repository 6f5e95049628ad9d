import { hostname, tmpdir } from 'node:os';
import type { Problem } from '../problem.js';
import { flatten, type PropertySource } from '../property-source.js';
import { ownIpAddress } from '../remote/own-address.js';
import { readDocuments } from './formats.js';

export interface Overrides {
  /** As `--profile` gives them. They replace `spring.profiles.active`. */
  profiles?: string[];
  /** Nested or dotted, as `--server.port=80` gives them. */
  properties?: object;
  /** The process's own unless given. */
  env?: Record<string, string | undefined>;
}

/** The sources that stand above every file, each in rising order of precedence. */
export function overridingSources(
  { profiles, properties = {}, env = process.env }: Overrides,
  problems: Problem[],
): Record<'environment' | 'commandLine', PropertySource[]> {
  const variables = Object.entries(env).flatMap(([name, value]) =>
    value === undefined ? [] : { name, value, origin: { file: `environment variable ${name}` } },
  );
  const json = env.SPRING_APPLICATION_JSON;
  const commandLine = { file: 'command line' };
  return {
    environment: [
      { properties: variables, kind: 'environment' },
      ...(json ? readDocuments(json, 'json', 'SPRING_APPLICATION_JSON', problems) : []),
    ],
    commandLine: [
      { properties: flatten(properties, commandLine) },
      { properties: flatten({ 'spring.profiles.active': profiles?.join(',') || undefined }, commandLine) },
    ],
  };
}

/** What Spring Cloud and the JVM set by themselves, and real files refer to. */
export function builtInSource(cwd: string): PropertySource {
  const values = {
    'spring.cloud.client': { 'ip-address': ownIpAddress(), ipAddress: ownIpAddress(), hostname: hostname() },
    'user.dir': cwd,
    'user.home': process.env.HOME ?? process.env.USERPROFILE,
    'java.io.tmpdir': tmpdir(),
  };
  return { properties: flatten(values), kind: 'literal' };
}

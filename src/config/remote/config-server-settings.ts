import { z } from 'zod';
import { reportTo, type Problem } from '../problem.js';
import type { Properties } from '../properties.js';
import { durationIn } from '../units.js';
import { importsOf, type RemoteRequest } from './remote-source.js';
import { readServers, type ServerAddress } from './server-address.js';

export interface ConfigServerSettings {
  servers: ServerAddress[];
  /** One for each label, to be tried in turn. */
  paths: string[];
  headers: Record<string, string | undefined>;
  importedBy: string | undefined;
  profiles: string[];
  required: boolean;
  /** At start, while a required server is down. */
  attempts: number;
  timeout: number | undefined;
}

const prefix = 'spring.cloud.config';

const schema = z.object({
  uri: z.array(z.string()).optional(),
  name: z.string().optional(),
  profile: z.string().optional(),
  label: z.array(z.string()).default([]),
  username: z.string().default('user'),
  password: z.string().optional(),
  token: z.string().optional(),
  headers: z.record(z.string(), z.string()).default({}),
  failFast: z.boolean().default(false),
  retry: z.object({ maxAttempts: z.number().int().default(6) }).optional(),
  requestReadTimeout: durationIn('ms').optional(),
  discovery: z.object({ enabled: z.boolean().default(false) }),
});

export function wantsConfigServer(local: Properties, imports: string[]): boolean {
  const text = (key: string) => local.text(`${prefix}.${key}`)?.toLowerCase();
  if (text('enabled') === 'false') return false;
  return (
    importsOf('configserver', imports).length > 0 ||
    ['uri', 'name', 'profile', 'label'].some((key) => local.has(`${prefix}.${key}`)) ||
    ['enabled', 'fail-fast', 'discovery.enabled'].some((key) => text(key) === 'true')
  );
}

export function readConfigServerSettings(
  { local, imports, profiles }: RemoteRequest,
  problems: Problem[],
): ConfigServerSettings | undefined {
  const written = local.bind(prefix, schema, problems);
  if (!written) return undefined;
  const imported = importsOf('configserver', imports).at(-1);
  const failFast = written.failFast || imported?.parameters.get('fail-fast') === 'true';
  const required = failFast || imported?.optional === false;

  const addresses = imported?.location ? imported.location.split(',') : written.uri;
  if (!addresses && written.discovery.enabled) {
    const key = `${prefix}.discovery.enabled`;
    const message = `${key}: finding the Config Server through a registry is not supported. Set ${prefix}.uri.`;
    return reportTo(problems, local.originOf(key)).error('unsupported-setting', message);
  }
  const key = imported?.location ? 'spring.config.import' : `${prefix}.uri`;
  const servers = readServers(
    addresses ?? ['localhost'],
    { key, origin: local.originOf(key), port: 8888 },
    problems,
  );
  if (servers.length === 0) return undefined;

  const { username, password, label } = written;
  const name = written.name || local.text('spring.application.name') || 'application';
  const profile = written.profile || profiles.join(',') || 'default';
  const path = `/${segment(name)}/${segment(profile)}`;
  const attempts = Number(imported?.parameters.get('max-attempts')) || (written.retry?.maxAttempts ?? 1);
  return {
    servers: password ? servers.map(({ url }) => ({ url, credentials: { username, password } })) : servers,
    paths: label.length > 0 ? label.map((each) => `${path}/${segment(each)}`) : [path],
    headers: { 'x-config-token': written.token, ...written.headers },
    importedBy: imported?.written,
    profiles: profile.split(',').map((each) => each.trim()),
    required,
    attempts: failFast ? attempts : 1,
    timeout: written.requestReadTimeout || undefined,
  };
}

/** The server reads `(_)` as a slash. */
const segment = (text: string) => encodeURIComponent(text.replaceAll('/', '(_)')).replaceAll('%2C', ',');

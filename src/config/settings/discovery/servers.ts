import type { Origin, Problem } from '../../problem.js';
import { parseServerAddress, type ServerAddress } from '../../remote/server-address.js';

interface ServerSetting {
  key: string;
  origin: Origin | undefined;
  port: number;
  path?: string;
}

/** Reads a list of server addresses. A bad one is reported by its position, as it may hold a password. */
export function readServers(texts: string[], setting: ServerSetting, problems: Problem[]): ServerAddress[] {
  const report = (fault: string) =>
    problems.push({
      severity: 'error',
      code: 'invalid-server-address',
      message: `${setting.key}: ${fault}. Write it like http://localhost:${setting.port}${setting.path ?? ''}.`,
      ...setting.origin,
    });

  const written = texts.filter((text) => text.trim() !== '');
  if (written.length === 0) report('no address is given');
  return written.flatMap((text, index) => {
    const server = parseServerAddress(text, setting);
    if (!server) report(`address ${index + 1} is not an http or https URL`);
    return server ?? [];
  });
}

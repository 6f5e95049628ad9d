import { mkdirSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { stringify } from 'yaml';
import { account } from '../fakes/fake-server.js';

/** Works a Config Server, real or fake, through the folder that it serves. */
export function configServerDriver(server) {
  return {
    server,
    urlWithAccount: `http://${account.username}:${encodeURIComponent(account.password)}@127.0.0.1:${server.port}`,
    properties: (password = account.password) => ({
      'spring.cloud.config.uri': server.url,
      'spring.cloud.config.username': account.username,
      'spring.cloud.config.password': password,
    }),
    write(name, content) {
      const file = join(server.folder, 'repository', name);
      mkdirSync(dirname(file), { recursive: true });
      writeFileSync(file, typeof content === 'string' ? content : stringify(content));
    },
  };
}

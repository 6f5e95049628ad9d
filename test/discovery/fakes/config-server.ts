import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { parse } from 'yaml';
import { tempFolder } from '../../support/cleanup.js';
import { basicAuth, serveFake } from './fake-server.js';

function flatten(value, name = '') {
  if (typeof value !== 'object') return [[name, value]];
  const nameOf = (key) => (Array.isArray(value) ? `${name}[${key}]` : `${name}${name && '.'}${key}`);
  return Object.entries(value).flatMap(([key, member]) => flatten(member, nameOf(key)));
}

/** Serves the YAML files in `<folder>/repository`, where a label names a subfolder. */
export async function fakeConfigServer() {
  const folder = tempFolder();
  const fake = await serveFake(({ path, headers }) => {
    if (headers.authorization !== basicAuth) return [401];
    const [, name, profiles, label] = path.split('/');
    const suffixes = [
      ...profiles
        .split(',')
        .map((profile) => `-${profile}`)
        .reverse(),
      '',
    ];
    const places = label ? [label.replaceAll('(_)', '/'), ''] : [''];
    const propertySources = suffixes
      .flatMap((suffix) =>
        places.flatMap((place) => [name, 'application'].map((base) => join(place, base + suffix))),
      )
      .map((base) => join(folder, 'repository', `${base}.yml`))
      .filter(existsSync)
      .map((file) => ({
        name: `file:${file}`,
        source: Object.fromEntries(flatten(parse(readFileSync(file, 'utf8')))),
      }));
    return [200, { name, profiles: profiles.split(','), label, propertySources }];
  });
  return Object.assign(fake, { folder });
}

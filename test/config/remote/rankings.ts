import { stringify } from 'yaml';
import { tempFolder } from '../../support/cleanup.js';

const remote = ['remote-blue', 'remote'];
const local = ['application-blue.yml', 'application.yml'];

/** Each `order` has the winner first. The interop suite holds these to Spring's own client. */
export const rankings = [
  {
    title: "an import above its file and below a profile's file",
    namedIn: 'application.yml',
    order: ['environment', 'remote-blue', 'application-blue.yml', 'remote', 'application.yml'],
  },
  {
    title: 'an import from the environment above every file',
    namedIn: 'environment',
    order: ['environment', ...remote, ...local],
  },
  {
    title: 'remote values above the environment in bootstrap mode',
    namedIn: 'bootstrap.yml',
    order: [...remote, 'environment', ...local, 'bootstrap.yml'],
  },
  {
    title: 'them below the environment with override-system-properties: false',
    namedIn: 'bootstrap.yml',
    remoteKeys: { 'override-system-properties': false },
    order: ['environment', ...remote, ...local, 'bootstrap.yml'],
  },
  {
    title: 'them below the files with override-none',
    namedIn: 'bootstrap.yml',
    remoteKeys: { 'override-none': true },
    order: ['environment', ...local, 'bootstrap.yml', ...remote],
  },
  {
    title: 'them on top if only a local file says override-none',
    namedIn: 'bootstrap.yml',
    localKeys: { 'spring.cloud.config.override-none': true },
    order: [...remote, 'environment', ...local, 'bootstrap.yml'],
  },
];

/** Each source sets its own key, and those of all that rank above it, to its name. */
export function layOut({ order, namedIn, remoteKeys = {}, localKeys = {} }, driver) {
  const valuesOf = (source) =>
    Object.fromEntries(
      order.slice(0, order.indexOf(source) + 1).map((_, index) => [`rank.key${index}`, source]),
    );
  const connection = {
    ...driver.properties(),
    'spring.application.name': 'placed',
    ...localKeys,
  };
  const documents = Object.fromEntries(order.map((source) => [source, valuesOf(source)]));
  Object.assign(documents[namedIn], connection);
  Object.assign(
    documents[namedIn === 'application.yml' ? namedIn : 'environment'],
    namedIn === 'bootstrap.yml'
      ? { 'spring.cloud.bootstrap.enabled': 'true' }
      : { 'spring.config.import': 'configserver:' },
  );

  driver.write('placed.yml', { ...documents.remote, 'spring.cloud.config': remoteKeys });
  driver.write('placed-blue.yml', documents['remote-blue']);
  const files = order
    .filter((source) => source.endsWith('.yml'))
    .map((name) => [name, stringify(documents[name])]);
  const variables = Object.entries({ ...documents.environment, 'spring.profiles.active': 'blue' }).map(
    ([name, value]) => [name.toUpperCase().replaceAll('.', '_'), value],
  );
  return { cwd: tempFolder(Object.fromEntries(files)), env: Object.fromEntries(variables) };
}

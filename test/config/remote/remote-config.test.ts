import { Properties } from '../../../src/config/properties.js';
import { RemoteConfig } from '../../../src/config/remote/remote-config.js';

const sharedAddress = { 'spring.cloud.nacos.server-addr': 'nacos.test' };

test.each([
  [[], {}, [], 'application.yml'],
  [[], sharedAddress, [], 'application.yml'],
  [['Nacos'], sharedAddress, [], 'conf/bootstrap.yml'],
  [['Nacos'], {}, ['optional:nacos:edge.yml'], 'application.yml'],
  [['Nacos'], { 'spring.cloud.nacos.config.file-extension': 'yaml' }, [], 'application.yml'],
  [[], { 'spring.cloud.nacos.config.enabled': false }, ['nacos:edge.yml'], 'application.yml'],
  [[], { 'spring.cloud.nacos.config.import-check.enabled': false }, [], 'application.yml'],
  [['Config Server'], {}, ['optional:configserver:'], 'application.yml'],
  [['Config Server'], { 'spring.cloud.config.uri': 'http://config.test' }, [], 'bootstrap.yml'],
  [[], { 'spring.cloud.config': { uri: 'http://config.test', enabled: false } }, [], 'bootstrap.yml'],
  [[], { 'spring.cloud.config.import-check.enabled': false }, [], 'application.yml'],
])('wants %j for %j with imports %j in %s', (names, values, imports, file) => {
  const request = { local: Properties.from(values, { file }), imports, profiles: [] };
  expect(new RemoteConfig().skip(request)).toEqual(names);
});

import { stringify } from 'yaml';
import { configServerDriver } from '../../discovery/drivers/config-server.js';
import { nacosDriver } from '../../discovery/drivers/nacos.js';
import { fakeConfigServer } from '../../discovery/fakes/config-server.js';
import { fakeNacos } from '../../discovery/fakes/nacos.js';
import { load } from '../load.js';
import { layOut, rankings } from './rankings.js';

let configServer, nacos;
beforeAll(async () => {
  configServer = configServerDriver(await fakeConfigServer());
  nacos = nacosDriver(await fakeNacos('v1'));
  await nacos.publish('edge.yml', stringify({ 'server.port': 1, 'gatefold.workers': 1 }));
});

test.each(rankings)('ranks $title', async (ranking) => {
  const { properties } = await load('', { ...layOut(ranking, configServer), offline: false });
  expect(ranking.order.map((_, index) => properties.text(`rank.key${index}`))).toEqual(ranking.order);
});

test.each([
  ['nacos:edge.yml', {}, 2],
  ['nacos:edge.yml?preference=remote', {}, 1],
  ['nacos:edge.yml', { 'spring.cloud.nacos.config.preference': 'remote' }, 1],
])("%s with %j against a profile's file gives port %i", async (location, keys, port) => {
  const files = {
    'application.yml': stringify({
      ...nacos.configProperties(),
      ...keys,
      'spring.config.import': location,
      'gatefold.workers': 3,
    }),
    'application-prod.yml': 'server.port: 2',
  };
  const { settings } = await load(files, { offline: false, profiles: ['prod'] });
  expect([settings.server.port, settings.workers]).toEqual([port, 1]);
});

describe('Nacos in bootstrap mode', () => {
  const loadWith = (options) =>
    load(
      {
        'bootstrap.yml': stringify({
          ...nacos.configProperties(),
          'spring.cloud.nacos.config.name': 'edge.yml',
        }),
      },
      { offline: false, ...options },
    );

  test('beats a variable, and says so', async () => {
    const { settings, problems } = await loadWith({ env: { SERVER_PORT: '2' } });
    expect(settings.server.port).toBe(1);
    expect(problems).toMatchObject([
      { severity: 'warning', message: expect.stringMatching(/^SERVER_PORT has no effect.*nacos:edge.yml/) },
    ]);
  });

  test('loses to the command line', async () => {
    expect((await loadWith({ properties: { 'server.port': 2 } })).settings.server.port).toBe(2);
  });
});

import { join } from 'node:path';
import { createGateway } from '../../src/index.js';
import { onCleanup, tempFolder } from '../support/cleanup.js';
import { call } from '../support/http.js';

async function start(docs, files = {}) {
  const folder = tempFolder({ 'application.yml': JSON.stringify({ gatefold: { docs } }, null, 1), ...files });
  const logs = [];
  const gateway = await createGateway({
    files: [join(folder, 'application.yml')],
    env: {},
    properties: {
      'server.address': '127.0.0.1',
      'server.port': 0,
      'gatefold.data-dir': join(folder, 'data'),
    },
    log: { write: (line) => logs.push(line) },
  });
  onCleanup(() => gateway.close());
  const url = await gateway.listen();
  return { get: (path) => call(url, path), log: logs.join('') };
}

describe("a team's logo and home page", () => {
  test('are found beside the configuration file that names them', async () => {
    const { get } = await start(
      { logo: 'us.PNG', home: 'home.md' },
      { 'us.PNG': 'picture', 'home.md': '\uFEFF# Hello' },
    );
    expect(await get('/_gatefold/logo')).toMatchObject({
      text: 'picture',
      headers: { 'content-type': 'image/png' },
    });
    expect((await get('/_gatefold/home')).text).toBe('# Hello');
  });

  test.each([
    ['logo', 'https://example.test/logo.png', 'loads nothing from another host'],
    ['logo', 'application.yml', 'must end in one of .svg'],
    ['home', 'gone.md', 'there is no file'],
  ])('%s: %s is a warning, and nothing is served', async (key, value, advice) => {
    const { get, log } = await start({ [key]: value });
    expect(log).toMatch(new RegExp(`gatefold.docs.${key} is ignored: .*${advice}`));
    expect((await get(`/_gatefold/${key}`)).status).toBe(404);
  });
});

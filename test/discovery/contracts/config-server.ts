import { once } from 'node:events';
import { WebSocket, WebSocketServer } from 'ws';
import { onCleanup } from '../../support/cleanup.js';
import { startGateway, withRoutes } from '../../support/gateway.js';
import { freePort, serveEcho } from '../../support/http.js';
import { load } from '../open.js';

const imagesConfig = (uri) => String.raw`
spring:
  cloud:
    discovery.client.simple.instances.images:
      - uri: ${uri}
    gateway:
      routes:
        - id: imagesService
          uri: lb://IMAGES
          predicates:
            - Path=/imagesService/**
          filters:
            - RewritePath=/imagesService/(?<segment>.*), /${'${segment}'}
            - RewritePath=/imagesService, /
            - SaveSession
        - id: mainCss
          uri: lb://IMAGES
          predicates:
            - Path=/main.css
`;

/** The last test stops the server. */
export function configServerContract(driver) {
  test('ranks the sources as the server does, above the local files', async () => {
    driver().write('application.yml', { a: 'shared', b: 'shared', c: 'shared', d: 'shared' });
    driver().write('ranked.yml', { b: 'own', c: 'own', d: 'own' });
    driver().write('ranked-first.yml', { c: 'first', d: 'first' });
    driver().write('ranked-last.yml', { d: 'last' });
    const { properties } = await load(
      { ...driver().properties(), 'spring.application.name': 'ranked' },
      { profiles: ['first', 'last'] },
    );

    expect(['a', 'b', 'c', 'd'].map((key) => properties.text(key))).toEqual([
      'shared',
      'own',
      'first',
      'last',
    ]);
  });

  test('imports by URL with credentials, a label with a slash, and a first server that is down', async () => {
    driver().write('release/2/labelled.yml', { from: 'the label' });
    const { properties } = await load({
      'spring.config.import': [
        `configserver:http://127.0.0.1:${await freePort()},${driver().urlWithAccount}`,
      ],
      'spring.cloud.config': { name: 'labelled', label: 'release/2' },
    });

    expect(properties.text('from')).toBe('the label');
  });

  test('says that its credentials were refused, without showing them', async () => {
    const { problems } = await load({
      ...driver().properties('mistaken'),
      'spring.config.import': 'configserver:',
    });

    expect(problems).toMatchObject([
      { severity: 'error', message: expect.stringContaining('check the credentials') },
    ]);
    expect(JSON.stringify(problems)).not.toContain('mistaken');
  });

  test('serves routes held there: rewrites in order, cookies, uploads and WebSockets', async () => {
    const images = await serveEcho();
    new WebSocketServer({ server: images.server }).on('connection', (socket, { url }) => socket.send(url));
    driver().write('social.yml', imagesConfig(images.url));
    const gateway = await startGateway({ ...driver().properties(), 'spring.application.name': 'social' });
    const arrivesAs = async (path) => (await gateway.call(path)).json.url;

    expect(await arrivesAs('/imagesService/images/1/raw')).toBe('/images/1/raw');
    expect(await arrivesAs('/imagesService')).toBe('/');
    expect(await arrivesAs('/main.css')).toBe('/main.css');

    const body = new FormData();
    body.append('file', new Blob(['pixels']), 'photo.png');
    const headers = { cookie: 'SESSION=abc' };
    const upload = await (
      await fetch(`${gateway.url}/imagesService/images`, { method: 'POST', headers, body })
    ).json();
    expect(upload.headers.cookie).toBe('SESSION=abc');
    expect(upload.body).toMatch(/filename="photo.png".*\r\n\r\npixels\r\n/s);

    const socket = new WebSocket(`${gateway.url.replace('http', 'ws')}/imagesService/comments`);
    onCleanup(() => socket.terminate());
    expect(String((await once(socket, 'message'))[0])).toBe('/comments');
  });

  test('applies a change on POST /actuator/refresh, and keeps it when the server stops', async () => {
    const service = await serveEcho();
    const write = (path) =>
      driver().write(
        'refreshed.yml',
        withRoutes([{ id: 'only', uri: service.url, predicates: [`Path=${path}`] }]),
      );
    write('/before');
    const gateway = await startGateway({
      ...driver().properties(),
      'spring.application.name': 'refreshed',
      'spring.config.import': 'configserver:',
      'gatefold.management.token': 'the-admin-token-for-this-test',
    });
    const headers = { authorization: 'Bearer the-admin-token-for-this-test' };
    const refresh = () => gateway.call('/actuator/refresh', { method: 'POST', headers });

    write('/after');
    expect((await gateway.call('/after')).status).toBe(404);
    expect((await refresh()).json).toEqual(['spring.cloud.gateway.routes[0].predicates[0]']);
    expect((await gateway.call('/after')).status).toBe(200);

    await driver().server.stop();
    await refresh();
    expect((await gateway.call('/after')).status).toBe(200);
  });
}

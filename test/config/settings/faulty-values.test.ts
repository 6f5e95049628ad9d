import { load } from '../load.js';

test.each([
  'server.compression.min-response-size=big',
  'server.forward-headers-strategy=always',
  'spring.cloud.gateway.httpclient.max-header-size=big',
  'spring.cloud.gateway.httpclient.pool.max-idle-time=long',
  'spring.cloud.gateway.httpserver.customizer-enabled=perhaps',
  'spring.cloud.gateway.mvc.http-client.read-timeout=long',
])('%s is an error, as in Spring', async (line) => {
  const { problems } = await load({ 'application.properties': line });
  expect(problems).toMatchObject([{ severity: 'error', line: 1 }]);
});

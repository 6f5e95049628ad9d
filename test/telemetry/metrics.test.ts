import { RequestMetrics } from '../../src/gateway/telemetry/request-metrics.js';
import { startGateway, withRoutes } from '../support/gateway.js';
import { freePort, serveEcho } from '../support/http.js';

const samples = (metrics, suffix) =>
  metrics.collect().values.filter(({ metricName }) => metricName.endsWith(suffix));

test('requests are counted by route, method and status, with no label that a client can choose', async () => {
  const routes = [
    { id: 'say "hi"\\', uri: (await serveEcho()).url, predicates: ['Path=/up/**'] },
    { id: 'down', uri: `http://127.0.0.1:${await freePort()}`, predicates: ['Path=/down/**'] },
  ];
  const { call } = await startGateway(withRoutes(routes), {
    properties: { 'gatefold.docs.enabled': false, 'management.endpoints.web.exposure.include': 'prometheus' },
  });
  for (const path of ['/up/1', '/up/2', '/down/1', '/none/1', '/none/2']) await call(path);
  await call('/up/1', { method: 'PURGE' });

  const { text, headers } = await call('/actuator/prometheus');
  const counts = text.match(/(?<=^spring_cloud_gateway_requests_seconds_count).*/gm);
  expect(counts.sort()).toEqual([
    '{routeId="(none)",httpMethod="GET",httpStatusCode="404",outcome="CLIENT_ERROR"} 2',
    '{routeId="down",httpMethod="GET",httpStatusCode="502",outcome="SERVER_ERROR"} 1',
    '{routeId="say \\"hi\\"\\\\",httpMethod="GET",httpStatusCode="200",outcome="SUCCESSFUL"} 2',
    '{routeId="say \\"hi\\"\\\\",httpMethod="OTHER",httpStatusCode="200",outcome="SUCCESSFUL"} 1',
  ]);
  expect(text).toMatch(/^process_resident_memory_bytes \d+/m);
  expect(text).toMatch(/^process_start_time_seconds \d{10}$/m);
  expect(headers['content-type']).toContain('version=0.0.4');
});

test('each bucket counts the requests up to its bound, in seconds', () => {
  const metrics = new RequestMetrics();
  for (const millis of [5, 6, 989, 60_000]) metrics.record('a', 'GET', 200, millis);
  const buckets = Object.fromEntries(
    samples(metrics, '_bucket').map(({ labels, value }) => [labels.le, value]),
  );
  expect(buckets).toMatchObject({ 0.005: 1, 0.01: 2, 0.5: 2, 1: 3, 10: 3, '+Inf': 4 });
  expect(samples(metrics, '_sum')[0].value).toBe(61);
});

test('routes that come and go cannot make series without end', () => {
  const metrics = new RequestMetrics();
  for (let index = 0; index < 6000; index++) metrics.record(`route-${index}`, 'GET', 200, 1);
  const counts = samples(metrics, '_count');
  expect(counts.length).toBe(5001);
  expect(counts.at(-1)).toMatchObject({ labels: { routeId: '(other)' }, value: 1000 });
});

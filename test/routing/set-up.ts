import { createGateway } from '../../src/index.js';
import { startGateway, withRoutes } from '../support/gateway.js';

const noDocs = { 'gatefold.docs.enabled': false };

/** A gateway that only routes, so that services receive nothing but the test's requests. */
export const startRouter = (config, { properties, ...options } = {}) =>
  startGateway(config, { properties: { ...noDocs, ...properties }, ...options });

/** A gateway with one route, which takes every request. */
export const startRouteTo = (uri, filters = [], settings = {}) =>
  startRouter(withRoutes([{ id: 'all', uri, predicates: ['Path=/**'], filters }], settings));

/** The errors with which a configuration is refused. */
export async function refusalOf(properties, options) {
  const opened = createGateway({ files: [], env: {}, properties, log: { write() {} }, ...options });
  const error = await opened.then(
    (gateway) => gateway.close(),
    (thrown) => thrown,
  );
  expect(error).toMatchObject({ name: 'ConfigError' });
  return error.problems.filter(({ severity }) => severity === 'error');
}

export const instancesOf = (name, ...urls) => ({
  [`spring.cloud.discovery.client.simple.instances.${name}`]: urls.map((uri) => ({ uri })),
});

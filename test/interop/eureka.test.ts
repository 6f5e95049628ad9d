import { eurekaContract } from '../discovery/contracts/eureka.js';
import { registryContract } from '../discovery/contracts/registry.js';
import { trafficContract } from '../discovery/contracts/traffic.js';
import { eurekaDriver } from '../discovery/drivers/eureka.js';
import { account } from '../discovery/fakes/fake-server.js';
import { startJava } from '../support/java.js';

let driver;
beforeAll(async () => {
  const properties = {
    'spring.security.user.name': account.username,
    'spring.security.user.password': account.password,
  };
  driver = eurekaDriver(await startJava('eureka', { properties }));
});

registryContract(() => driver);
eurekaContract(() => driver);

describe('behind a gateway', () => trafficContract(() => driver));

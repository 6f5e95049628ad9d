import { configServerContract } from '../discovery/contracts/config-server.js';
import { configServerDriver } from '../discovery/drivers/config-server.js';
import { account } from '../discovery/fakes/fake-server.js';
import { startJava } from '../support/java.js';

let driver;
beforeAll(async () => {
  const properties = {
    'spring.security.user.name': account.username,
    'spring.security.user.password': account.password,
  };
  driver = configServerDriver(await startJava('config-server', { properties }));
});

configServerContract(() => driver);

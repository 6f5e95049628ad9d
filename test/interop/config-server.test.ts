import { execFile } from 'node:child_process';
import { promisify } from 'node:util';
import { layOut, rankings } from '../config/remote/rankings.js';
import { configServerContract } from '../discovery/contracts/config-server.js';
import { configServerDriver } from '../discovery/drivers/config-server.js';
import { account } from '../discovery/fakes/fake-server.js';
import { startJava } from '../support/java.js';
import { buildJar, QUICK_START } from '../support/jvm.js';

let driver;
beforeAll(async () => {
  const properties = {
    'spring.security.user.name': account.username,
    'spring.security.user.password': account.password,
  };
  driver = configServerDriver(await startJava('config-server', { properties }));
});

describe("Spring's own client", () => {
  test.each(rankings)('ranks $title', async (ranking) => {
    const { cwd, env } = layOut(ranking, driver);
    const args = [...QUICK_START, '-jar', await buildJar('config-client')];
    const { stdout } = await promisify(execFile)('java', args, {
      cwd,
      env: { PATH: process.env.PATH, ...env },
    });
    expect(stdout.match(/(?<=^winner: ).*/gm)).toEqual(ranking.order);
  });
});

configServerContract(() => driver);

import { until } from '../../support/until.js';
import { startDiscovery } from '../open.js';

/** What every registry must do. `driver()` gives one of ../drivers, on a server that the tests share. */
export function registryContract(driver) {
  const start = (properties) => startDiscovery({ ...driver().properties(), ...properties });

  test('lists the instances that are up, under any spelling of the name', async () => {
    await driver().add('listed-service', { port: 9001, metadata: { zone: '华东' } });
    await driver().add('listed-service', { port: 9002, secure: true });
    await driver().add('listed-service', { port: 9003, up: false });
    const { discovery, ports } = await start();

    await until(() => expect(ports('Listed-SERVICE')).toEqual([9001, 9002]));
    const [plain, secure] = discovery.instances('listed-service').toSorted((a, b) => a.port - b.port);
    expect(plain).toMatchObject({ host: '127.0.0.1', secure: false, metadata: { zone: '华东' } });
    expect(secure.secure).toBe(true);
    expect(Object.keys(secure.metadata)).not.toContain('@class');
    expect(discovery.health()[driver().name].status).toBe('UP');
  });

  test('follows a service as it comes and goes, and leaves the lists of the others as they are', async () => {
    await driver().add('bystander', { port: 9010 });
    const { discovery, ports } = await start();
    await until(() => expect(ports('bystander')).toEqual([9010]));
    const bystanders = discovery.instances('bystander');

    await driver().add('visitor', { port: 9011 });
    await until(() => expect(ports('visitor')).toEqual([9011]));
    await driver().remove('visitor', 9011);
    await until(() => !discovery.services.has('visitor'));
    expect(discovery.instances('bystander')).toBe(bystanders);
  });

  test('registers, registers again when it has been forgotten, and leaves', async () => {
    const { discovery, logs } = await start({ 'spring.application.name': 'edge' });
    const registrations = () => logs.filter(({ msg }) => msg.startsWith('Registered')).length;
    const isListed = async () =>
      expect(await driver().listed('edge')).toMatchObject([{ host: '127.0.0.1', port: 9020 }]);

    discovery.register({ port: 9020, secure: false });
    await until(isListed);
    await driver().remove('edge', 9020);
    await until(() => registrations() === 2);
    await until(isListed);

    await discovery.leave();
    await until(async () => expect(await driver().listed('edge')).toEqual([]));
    expect(logs.filter(({ level }) => level >= 40)).toEqual([]);
  });

  test('says that its credentials were refused, without showing them', async () => {
    const { discovery, logs } = await start(driver().properties('mistaken-password'));

    await until(() => expect(JSON.stringify(discovery.health())).toMatch(/check the credentials/));
    expect(logs[0]).toMatchObject({ level: 40, msg: expect.stringContaining('check the credentials') });
    expect(JSON.stringify([discovery.health(), logs])).not.toContain('mistaken-password');
  });
}

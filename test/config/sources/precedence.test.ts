import { matchesProfiles } from '../../../src/config/sources/profile-expression.js';
import { load } from '../load.js';

const winner = async (files, options) => (await load(files, options)).properties.text('from');

describe('files', () => {
  const rising = [
    'bootstrap.yml',
    'bootstrap-dev.yml',
    'src/main/resources/application.yml',
    'application.yaml',
    'application.yml',
    'application.properties',
    'config/application.yml',
    'application-dev.yml',
    'config/application-dev.yml',
  ];

  test.each(rising)('%s wins over the files below it', async (name) => {
    const files = rising.slice(0, rising.indexOf(name) + 1).map((file) => [file, `from: ${file}`]);
    expect(await winner(Object.fromEntries(files), { profiles: ['dev'] })).toBe(name);
  });

  test('named files replace the search, and the last wins', async () => {
    const files = { 'application.yml': 'only: 1', 'a.yml': 'from: a', 'b/application.yml': 'from: b' };
    const { properties } = await load(files, { files: ['a.yml', 'b'] });
    expect([properties.text('from'), properties.has('only')]).toEqual(['b', false]);
  });

  test("Spring's own keys choose the name and the place", async () => {
    const files = { 'edge.yml': 'from: name', 'extra/edge.yml': 'from: extra' };
    const env = { SPRING_CONFIG_NAME: 'edge' };
    expect(await winner(files, { env })).toBe('name');
    expect(await winner(files, { env: { ...env, SPRING_CONFIG_ADDITIONAL_LOCATION: 'file:extra/' } })).toBe(
      'extra',
    );
  });

  test('no file at all, or a missing one, cannot be read', async () => {
    await expect(load({})).rejects.toMatchObject({ problems: [{ code: 'no-config' }] });
    await expect(load({}, { files: ['gone.yml'] })).rejects.toThrow('gone.yml: there is no such file');
  });
});

describe('overrides', () => {
  test('the command line wins over JSON in the environment, which wins over a variable and a file', async () => {
    const json = { FROM: 'variable', SPRING_APPLICATION_JSON: '{"from": "json"}' };
    expect(await winner('from: file', { env: { FROM: 'variable' } })).toBe('variable');
    expect(await winner('from: file', { env: json })).toBe('json');
    expect(await winner('from: file', { env: json, properties: { from: 'argument' } })).toBe('argument');
  });

  test.each(['GATEFOLD_SHUTDOWN_TIMEOUT', 'GATEFOLD_SHUTDOWNTIMEOUT'])(
    '%s sets a key with a dash',
    async (name) => {
      expect((await load('', { env: { [name]: '3s' } })).settings.shutdownTimeout).toBe(3000);
    },
  );

  test('variables that are meant for others are no unknown keys', async () => {
    const env = {
      GATEFOLD_PORT: 'tcp://10.0.0.1:80',
      GATEFOLD_TOKEN: 'x',
      GATEFOLD_LOG: 'y',
      SERVER: 'z',
      ZUUL_HOME: '/',
    };
    const { settings, problems } = await load('', { env });
    expect([settings.token, problems]).toEqual([undefined, []]);
  });

  test('a fault names the variable that holds it', async () => {
    expect((await load('', { env: { SERVER_PORT: 'http' } })).faults).toEqual([
      'invalid-value environment variable SERVER_PORT',
    ]);
  });
});

describe('profiles', () => {
  const documents = (condition) => `from: base\n---\n${condition}\nfrom: profile`;

  test.each([
    ['spring.config.activate.on-profile: dev', ['dev'], 'profile'],
    ['spring.config.activate.on-profile: dev', [], 'base'],
    ["spring.config.activate.on-profile: '!dev'", [], 'profile'],
    ['spring.config.activate.on-profile: [test, dev]', ['dev'], 'profile'],
    ['spring.config.activate.on-profile: default', [], 'profile'],
    ['spring.config.activate.on-profile: default', ['dev'], 'base'],
    ['spring.config.activate.on-cloud-platform: kubernetes', [], 'base'],
    ['spring.profiles: test, dev', ['dev'], 'profile'],
    ['spring.profiles: dev', ['prod'], 'base'],
  ])('a document with "%s" under the profiles %j leaves %s', async (condition, profiles, expected) => {
    expect(await winner(documents(condition), { profiles })).toBe(expected);
  });

  test.each([
    ['a & b', true],
    ['a & !b', false],
    ['c | (a & b)', true],
    ['!(a | c)', false],
    ['a & b | c', undefined],
    ['(a', undefined],
    ['a &', undefined],
  ])('the expression %s is %s for a and b', (expression, expected) => {
    expect(matchesProfiles(expression, ['a', 'b'])).toBe(expected);
  });

  test('a malformed expression is an error', async () => {
    const { faults } = await load(documents('spring.config.activate.on-profile: a & b | c'));
    expect(faults).toEqual(['invalid-profile application.yml:3']);
  });

  test('the file, the environment and the option choose in turn, and the last profile wins', async () => {
    const files = {
      'application.yml': 'spring.profiles.active: ${STAGE:b,a}',
      'application-a.yml': 'from: a',
      'application-b.yml': 'from: b',
    };
    const env = { SPRING_PROFILES_ACTIVE: 'b' };
    expect(await winner(files)).toBe('a');
    expect(await winner(files, { env })).toBe('b');
    expect(await winner(files, { env, profiles: ['a'], files: ['application.yml'] })).toBe('a');
  });

  test('groups and includes bring further profiles', async () => {
    const files = {
      'application.yml': 'spring.profiles: {include: common, group: {prod: [db], db: prod}}',
      'application-common.yml': 'common: yes',
      'application-db.yml': 'db: yes\nspring.profiles.include: pool',
      'application-pool.yml': 'pool: yes',
    };
    const { properties } = await load(files, { profiles: ['prod'] });
    expect(['common', 'db', 'pool'].map((key) => properties.text(key))).toEqual(['yes', 'yes', 'yes']);
  });

  test('a build token as the profile selects none, with a warning', async () => {
    const files = {
      'application.yml': 'spring.profiles.active: @stage@',
      'application-default.yml': 'from: default',
    };
    const { properties, faults } = await load(files);
    expect([properties.text('from'), faults]).toEqual(['default', ['build-token application.yml:1']]);
  });
});

describe('imports', () => {
  const importing = (location, files) => ({
    'application.yml': `from: base\nspring.config.import: ${location}`,
    ...files,
  });

  test.each([
    ['more.yml', { 'more.yml': 'from: import' }],
    ['classpath:/more.properties', { 'more.properties': 'from=import' }],
    ['file:./more/', { 'more/application.yml': 'from: import' }],
    ['optional:file:.env[.properties]', { '.env': 'from=import' }],
    ['configtree:secrets/', { 'secrets/from': 'import\n' }],
    ['${from}.yml', { 'base.yml': 'from: import' }],
    ['a.yml, b.yml', { 'a.yml': 'from: a', 'b.yml': 'from: import' }],
    [
      'in/a.yml',
      { 'in/a.yml': 'spring.config.import: b.yml, ../application.yml', 'in/b.yml': 'from: import' },
    ],
  ])('%s stands above the file that imports it', async (location, files) => {
    const { properties, problems } = await load(importing(location, files));
    expect([properties.text('from'), problems]).toEqual(['import', []]);
  });

  test.each([
    ['gone.yml', [{ severity: 'error', code: 'missing-import', line: 2 }]],
    ['optional:gone.yml', []],
    ['vault://secret', [{ severity: 'error', code: 'unsupported-import', line: 2 }]],
    ["'optional:consul:'", [{ severity: 'warning', code: 'unsupported-import' }]],
  ])('%s cannot be had', async (location, problems) => {
    expect((await load(importing(location))).problems).toMatchObject(problems);
  });
});

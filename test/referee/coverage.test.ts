import { readdirSync, readFileSync } from 'node:fs';
import { builtInFilters } from '../../src/gateway/routing/filters/registry.js';
import { builtInPredicates } from '../../src/gateway/routing/predicates/registry.js';
import { playOnGatefold } from './gatefold.js';
import { expectedOfGatefold } from './recording.js';
import { topics } from './topic.js';

/** The real gateway in interop/ has none of these. Each has a test or a file of its name under test/routing. */
const NOT_IN_THE_REFEREE = [
  'Version',
  'Hystrix',
  'PreserveHost',
  'StripContextPath',
  'SwaggerHeaderFilter',
  'KeepPrefix',
  'TokenRelay',
  'ForwardAuth',
];
/** Requests pass these unchanged, in Spring too. */
const INVISIBLE = ['CacheRequestBody', 'SaveSession'];

const nameOf = (component) => component.name ?? component.split('=')[0];

describe.each([
  ['predicates', builtInPredicates],
  ['filters', builtInFilters],
])('%s', (kind, factories) => {
  const names = factories.map(({ name }) => name);
  const topicsWith = (name) =>
    topics.filter(({ routes }) =>
      routes.some((route) => route.requests && route[kind]?.map(nameOf).includes(name)),
    );

  async function isMissed(name, topic) {
    // Without its time limit, a request to the silent service would never end.
    const cases = topic.cases.filter(({ uri }) => !uri?.includes('<silent>'));
    const transcripts = await playOnGatefold({ ...topic, cases }, { [`gatefold.ignore.${kind}`]: name });
    const expected = expectedOfGatefold(topic);
    return cases.some(({ title }) => transcripts.get(title) !== expected.get(title));
  }

  test('all that the real gateway has are in a recording', () => {
    expect(names.filter((name) => topicsWith(name).length === 0)).toEqual(
      names.filter((name) => NOT_IN_THE_REFEREE.includes(name)),
    );
  });

  test('the others have a test of their own', () => {
    const folder = new URL('../routing/', import.meta.url);
    const files = readdirSync(folder, { recursive: true }).filter((file) => file.endsWith('.test.ts'));
    const suites = files.map((file) => readFileSync(new URL(file, folder), 'utf8')).join('');

    for (const name of names.filter((each) => NOT_IN_THE_REFEREE.includes(each))) {
      const hasFile = files.some((file) =>
        file.replaceAll('-', '').endsWith(`${name.toLowerCase()}.test.ts`),
      );
      expect([name, hasFile || new RegExp(`\\(['"]${name}[ '"]`).test(suites)]).toEqual([name, true]);
    }
  });

  test.each(names.filter((name) => ![...NOT_IN_THE_REFEREE, ...INVISIBLE].includes(name)))(
    'the replay would fail if %s did nothing',
    async (name) => {
      let missed = false;
      for (const topic of topicsWith(name).sort((a, b) => a.cases.length - b.cases.length)) {
        missed ||= await isMissed(name, topic);
      }
      expect(missed).toBe(true);
    },
  );
});

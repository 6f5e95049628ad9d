import { readFileSync } from 'node:fs';
import { builtInFilters } from '../../src/routing/filters/registry.js';
import { builtInPredicates } from '../../src/routing/predicates/registry.js';
import { playOnGatefold } from './gatefold.js';
import { expectedOfGatefold } from './recording.js';
import { topics } from './topic.js';

/** The real gateway in interop/ has none of these. Each has a test in a `beyond-the-referee` suite. */
const NOT_IN_THE_REFEREE = ['Version', 'Hystrix', 'PreserveHost', 'StripContextPath', 'SwaggerHeaderFilter'];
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
    const suite = readFileSync(
      new URL(`../routing/${kind}/beyond-the-referee.test.ts`, import.meta.url),
      'utf8',
    );

    for (const name of names.filter((each) => NOT_IN_THE_REFEREE.includes(each))) {
      expect(suite).toMatch(new RegExp(`\\(['"]${name} `));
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

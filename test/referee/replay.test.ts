import { playOnGatefold } from './gatefold.js';
import { expectedOfGatefold } from './recording.js';
import { topics } from './topic.js';

describe.each(topics)(
  '$name: Gatefold does what Spring was recorded doing, or differs as listed',
  (topic) => {
    const expected = expectedOfGatefold(topic);
    let gatefold;

    beforeAll(async () => {
      gatefold = await playOnGatefold(topic);
    });

    test.each(topic.cases.map(({ title }) => title))('%s', (title) => {
      expect(gatefold.get(title)).toBe(expected.get(title));
    });
  },
);

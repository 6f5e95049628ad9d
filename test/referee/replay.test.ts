import { expectedOfGatefold, startGatefold } from './gatefold.js';
import { play } from './play.js';
import { readRecording } from './recording.js';
import { topics } from './topic.js';

describe.each(topics)('$name: Gatefold does what Spring Cloud Gateway was recorded doing', (topic) => {
  const spring = readRecording(topic);
  let gatefold;

  beforeAll(async () => {
    gatefold = await play(topic, startGatefold);
  });

  for (const request of topic.cases) {
    test(request.title, () => {
      expect(gatefold.get(request.title)).toBe(expectedOfGatefold(request, spring.get(request.title)));
    });
  }
});

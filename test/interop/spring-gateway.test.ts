import { play } from '../referee/play.js';
import { readRecording, writeRecording } from '../referee/recording.js';
import { topics } from '../referee/topic.js';
import { startJava } from '../support/java.js';
import { startRedis } from '../support/redis.js';

async function startSpring(topic, config) {
  const redis = topic.redis ? await startRedis() : undefined;
  return startJava('gateway', {
    files: { 'application.yml': config },
    properties: { 'server.shutdown': 'immediate', ...redis?.properties },
  });
}

describe.each(topics)('$name on the real Spring Cloud Gateway', (topic) => {
  let spring;

  beforeAll(async () => {
    spring = await play(topic, (config) => startSpring(topic, config));
    if (process.env.RECORD === 'true') writeRecording(topic, spring);
  });

  test('the recording is still true', () => {
    expect(readRecording(topic)).toEqual(spring);
  });
});

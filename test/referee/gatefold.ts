import { startRouter } from '../routing/set-up.js';
import { play } from './play.js';

/** A topic's transcripts on Gatefold. */
export const playOnGatefold = (topic, properties) =>
  play(topic, async (config) => {
    const { url, gateway } = await startRouter(config, { properties });
    return { url, stop: () => gateway.close() };
  });

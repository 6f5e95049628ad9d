import { startGateway } from '../support/gateway.js';

export async function startGatefold(config) {
  const { url, gateway } = await startGateway(config);
  return { url, stop: () => gateway.close() };
}

/** What Gatefold must do for a case, given what Spring does. */
export const expectedOfGatefold = (request, spring) => request.differs?.gatefold.trimEnd() ?? spring;

export const routeApiProperties = {
  'management.endpoint.gateway.enabled': true,
  'gatefold.management.token': 'letmein',
  'gatefold.docs.enabled': false,
};

/** Calls `/actuator/gateway` with the token. `call` is a gateway's. */
export function routeApi(call) {
  const headers = { Authorization: 'Bearer letmein', 'Content-Type': 'application/json' };
  const send = (method, path, body) =>
    call(`/actuator/gateway${path}`, {
      method,
      headers,
      body: typeof body === 'string' ? body : JSON.stringify(body),
    });
  return {
    save: (id, route) => send('POST', `/routes/${id}`, route),
    saveAll: (routes) => send('POST', '/routes', routes),
    delete: (id) => send('DELETE', `/routes/${id}`),
    refresh: () => send('POST', '/refresh'),
    savedIds: async () => (await send('GET', '/routedefinitions')).json.map(({ id }) => id),
  };
}

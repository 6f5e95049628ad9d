import { route, startHub } from '../../catalog/hub.js';

export const json = { 'Content-Type': 'application/json' };

/** A hub with the login `docs:secret`, and the route `shop` to a service. */
export async function startWithPassword(service, config, options) {
  const login = { 'gatefold.docs.basic': { username: 'docs', password: 'secret' } };
  const hub = await startHub([route('shop', service)], { ...login, ...config }, options);
  const post = (fields, headers = json) =>
    hub.call('/_gatefold/sign-in', {
      method: 'POST',
      headers,
      body: JSON.stringify({
        root: `${hub.url}/`,
        next: '',
        username: 'docs',
        password: 'secret',
        ...fields,
      }),
    });
  return {
    ...hub,
    post,
    signIn: async () => ({ Cookie: (await post()).headers['set-cookie'][0].split(';')[0] }),
    signOut: (headers) =>
      hub.call('/_gatefold/sign-out', { method: 'POST', headers: { ...json, ...headers } }),
    status: async (headers, path = '/_gatefold/services') => (await hub.call(path, { headers })).status,
  };
}

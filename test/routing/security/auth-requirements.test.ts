import { authRequirements } from '../../../src/gateway/routing/security/auth-requirements.js';

const rules = [
  { paths: ['/public/**'], access: 'permit' },
  { paths: ['/internal/**'], access: 'deny' },
  { paths: ['/users/me'], access: 'authenticated' },
  { paths: ['/users/*'], methods: ['DELETE'], access: 'authenticated', roles: ['ADMIN'] },
  { paths: ['/orders/{id}/**'], access: 'authenticated', scopes: ['orders'] },
];
const demandsOf = authRequirements({ security: { rules } }, '/api');

test.each([
  ['get', '/api/public/{file.name}', []],
  ['get', '/api/internal/jobs', [{ kind: 'denied' }]],
  ['get', '/api/orders/{order-id}/items', [{ kind: 'jwt', scopes: ['orders'] }]],
  ['get', '/api/other', [{ kind: 'jwt' }]],
  ['delete', '/api/users/me', [{ kind: 'jwt' }]],
  ['delete', '/api/users/{id}', [{ kind: 'jwt', roles: ['ADMIN'] }, { kind: 'varies' }]],
  ['get', '/api/{tenant}/jobs', [{ kind: 'jwt' }, { kind: 'varies' }]],
])('%s %s', (method, path, demands) => {
  expect(demandsOf(method, path)).toEqual(demands);
});

test('the token filter and ForwardAuth are named, and a gateway without checks demands nothing', () => {
  const token = { header: 'auth_token', query: '', cookie: 'sid', openPaths: ['/login'] };
  const withToken = authRequirements({ token }, '');

  expect(withToken('GET', '/orders/{id}')).toEqual([
    { kind: 'token', header: 'auth_token', query: '', cookie: 'sid' },
  ]);
  expect(withToken('GET', '/login', ['StripPrefix', 'ForwardAuth'])).toEqual([{ kind: 'forward-auth' }]);
  expect(authRequirements({}, '')('GET', '/orders')).toEqual([]);
});

import { tempFolder } from '../support/cleanup.js';
import { runCli } from '../support/cli.js';

const config = `spring.cloud.gateway.routes:
  - id: users
    uri: http://127.0.0.1:1
    predicates: [Path=/users/**]
  - id: beta
    uri: http://127.0.0.1:2
    predicates: [Path=/orders/**, 'Header=X-Beta, on']
    filters: ['RedirectTo=302, https://beta.example.test']
  - id: orders
    uri: http://127.0.0.1:3
    predicates: ['Path=/orders/{id}']
    filters: [StripPrefix=1, 'AddRequestHeader=X-Order, {id}', RemoveRequestHeader=X-Beta, PrefixPath=/v2]
`;

const explain = (...args) =>
  runCli(['explain', '-c', 'a.yml', ...args], { cwd: tempFolder({ 'a.yml': config }) });

test('shows why earlier routes did not match, and the request after each filter', async () => {
  const { status, stdout } = await explain(
    'get',
    'https://api.example.test/orders/7?full=1',
    '-H',
    'X-Beta: off',
  );

  expect(stdout).toContain(`GET /orders/7?full=1

Routes, in order
  no   users: Path=/users/** does not hold
  no   beta: Header=X-Beta, on does not hold
  yes  orders: Path=/orders/{id} (a.yml:9)
       {id} = 7

Filters, in order
  StripPrefix=1
      GET /7?full=1
  AddRequestHeader=X-Order, {id}
      GET /7?full=1
      + X-Order: 7
  RemoveRequestHeader=X-Beta
      GET /7?full=1
      - X-Beta: off
  PrefixPath=/v2
      GET /v2/7?full=1

http://127.0.0.1:3 receives
  GET /v2/7?full=1
  X-Order: 7
`);
  expect(stdout).toContain('X-Forwarded-Proto: https\n');
  expect(status).toBe(0);
});

test.each([
  [['/orders/7', '-H', 'X-Beta: on'], 'RedirectTo answers; no service is called.'],
  [['/elsewhere'], '404: no route matches.'],
  [['/orders/../users/1'], '400: The path has a dot segment'],
  [['/doc.html'], 'The gateway answers this path itself, ahead of every route.'],
])('GET %j ends in "%s"', async (args, ending) => {
  const { stdout } = await explain('GET', ...args);

  expect(stdout.trimEnd().split('\n').at(-1)).toBe(ending);
});

test.each([
  [['GET', 'orders/7'], 'neither a path'],
  [['GET', '/', '-H', 'no colon'], 'is not a header'],
])('%j is wrong usage', async (args, cause) => {
  const { status, stderr } = await explain(...args);

  expect(stderr).toContain(cause);
  expect(status).toBe(2);
});

import { parse } from 'yaml';
import { parseJson, stringifyJson } from '../../src/openapi/json.js';
import { readData } from '../../src/openapi/reading/read.js';
import { openapi, swagger, validate } from '../openapi/documents.js';
import { exportedText } from './exported.js';

const baseUrl = 'https://api.example.test/edge';
const at = (basePath, host) =>
  swagger(
    { '/items': { get: { responses: { 200: { description: 'OK' } } } } },
    {
      host,
      basePath,
      securityDefinitions: { oauth: { type: 'oauth2', flow: 'password', tokenUrl: '/auth/token' } },
    },
  );
const exported = async (documents, options) =>
  validate(JSON.parse(await exportedText('openapi-json', documents, options)));

test('one service keeps its paths, under its public URL', async () => {
  const { servers, paths, components } = await exported(at('/shop', 'internal.test'), { baseUrl });
  expect(servers).toEqual([{ url: `${baseUrl}/shop` }]);
  expect(Object.keys(paths)).toEqual(['/items']);
  expect(components.securitySchemes.oauth.flows.password.tokenUrl).toBe(`${baseUrl}/auth/token`);
});

test('several services are merged under the public URL', async () => {
  const { servers, paths } = await exported([at('/shop'), at('/stock')], { baseUrl });
  expect(servers).toEqual([{ url: baseUrl }]);
  expect(Object.keys(paths)).toEqual(['/shop/items', '/stock/items']);
});

test('without a public URL, documents keep their host, and are not merged if their hosts differ', async () => {
  expect((await exported([at('/a', 'one.test'), at('/b', 'one.test')])).servers).toEqual([
    { url: 'http://one.test' },
  ]);
  await expect(exported([at('/a', 'one.test'), at('/b', 'two.test')])).rejects.toThrow('different hosts');
});

test('YAML says exactly what JSON does, to a YAML 1.1 reader too', async () => {
  const words = [
    'no',
    'on',
    '2025-01-31',
    '1_000',
    '010',
    '1:30',
    'null',
    '<<',
    '1e3',
    '=',
    'a: b',
    ' x\n\n y ',
    '# c',
  ];
  const data = parseJson(
    `{"404":9223372036854775807,"200":10.50,"<<":{"a":1},"words":${JSON.stringify(words)}}`,
  );
  const document = openapi({}, {}, { 'x-data': data });
  const yaml = await exportedText('openapi-yaml', document);
  expect(`${stringifyJson(readData(Buffer.from(yaml)), 2)}\n`).toBe(
    await exportedText('openapi-json', document),
  );
  expect(parse(yaml, { version: '1.1' })['x-data']).toMatchObject({ words, '<<': { a: 1 } });
});

import fc from 'fast-check';
import { buildModel } from '../../../src/openapi/model/model.js';
import { queryFields, readForm, readParameter } from '../../../src/openapi/request/read-request.js';
import { exportedText } from '../../export/exported.js';
import { runNewman } from '../../export/newman.js';
import { serveEcho } from '../../support/http.js';
import { partsOf } from '../../support/multipart.js';
import { object, openapi, text } from '../documents.js';
import { mockRefusal, received, sentByAgent, sentByForm } from './senders.js';

const [FORM, MULTIPART, JSON_TYPE] = [
  'application/x-www-form-urlencoded',
  'multipart/form-data',
  'application/json',
];

/** Each of these gives a schema, and an example of it. */
const scalars = (letters) =>
  fc.oneof(
    fc.string({ unit: fc.constantFrom(...letters), maxLength: 6 }).map((value) => [text, `a${value}z`]),
    fc.integer().map((value) => [{ type: 'integer' }, value]),
    fc.nat(999).map((value) => [{ type: 'number' }, value + 0.5]),
    fc.boolean().map((value) => [{ type: 'boolean' }, value]),
  );
const lists = (items) => items.map(([schema, value]) => [{ type: 'array', items: schema }, [value, value]]);
const objects = (members, prefix) =>
  fc.array(members, { minLength: 1, maxLength: 3 }).map((all) => {
    const named = (at) => Object.fromEntries(all.map((member, index) => [prefix + index, member[at]]));
    return [object(named(0)), named(1)];
  });

/** `without` has the characters that a style cannot tell from its own delimiters or escapes. */
function values(name, { without = '', isNested = false }) {
  const scalar = scalars([...' ,.;=&+%#?|[]"\':2C书😀'].filter((letter) => !without.includes(letter)));
  const inner = objects(scalar, 'in');
  const member = isNested ? fc.oneof(scalar, lists(scalar), inner, lists(inner)) : scalar;
  return fc.oneof(scalar, lists(scalar), objects(member, `${name}_`));
}

const inQuery = [
  [{}, { isNested: true }],
  [{ explode: false }, {}],
  [{ style: 'deepObject', explode: true }, { isNested: true }],
  [{ style: 'spaceDelimited' }, { without: ' ' }],
  [{ style: 'pipeDelimited' }, { without: '|' }],
  [{ allowReserved: true }, { without: '%' }],
];
const bothWays = (style, limits) => [true, false].map((explode) => [{ style, explode }, limits]);
const styles = {
  path: ['simple', 'label', 'matrix'].flatMap((style) => bothWays(style, { without: ';' })),
  query: inQuery,
  header: bothWays('simple', { without: ', 书😀' }),
  cookie: bothWays('form', { without: ',%' }),
};
const styled = (name, choices) =>
  fc
    .constantFrom(...choices)
    .chain(([style, limits]) =>
      values(name, limits).map(([schema, example]) => ({ style, schema, example })),
    );

const parameter = (location, name = location) =>
  styled(name, styles[location]).map(({ style, ...rest }) => ({
    name,
    in: location,
    required: true,
    ...style,
    ...rest,
  }));
const inMediaType = (location, mediaType) =>
  objects(values('deep', {}), 'member').map(([schema, example]) => ({
    name: 'whole',
    in: location,
    required: true,
    example,
    content: { [mediaType]: { schema } },
  }));
const queries = fc.oneof(
  {
    weight: 3,
    arbitrary: fc.tuple(parameter('query'), parameter('query', 'other'), inMediaType('query', JSON_TYPE)),
  },
  {
    weight: 1,
    arbitrary: fc.tuple(fc.oneof(inMediaType('querystring', JSON_TYPE), inMediaType('querystring', FORM))),
  },
);
const bodies = fc
  .tuple(fc.constantFrom(FORM, MULTIPART), styled('first', inQuery), values('second', { isNested: true }))
  .map(([mediaType, first, [schema, second]]) => ({
    [mediaType]: {
      schema: object({ first: first.schema, second: schema }),
      // A part has no escapes, so an item there cannot hold the comma that joins it to the next.
      encoding: mediaType === FORM || first.style.explode ? { first: first.style } : {},
      example: { first: first.example, second },
    },
  }));
const operations = fc
  .tuple(parameter('path'), queries, parameter('header'), parameter('cookie'), bodies)
  .map(([path, query, header, cookie, content]) => ({
    parameters: [path, ...query, header, cookie],
    requestBody: { content },
  }));

const documentOf = (all) =>
  openapi(
    Object.fromEntries(all.map((post, index) => [`/${index}/{path}`, { post }])),
    {},
    { openapi: '3.2.0' },
  );
const examplesOf = ({ parameters, requestBody }) => ({
  parameters: Object.fromEntries(parameters.map(({ name, example }) => [name, example])),
  body: Object.values(requestBody.content)[0].example,
});

test('what is written is read back, and the mock accepts it', () =>
  fc.assert(
    fc.asyncProperty(operations, async (written) => {
      const [operation] = buildModel(documentOf([written])).operations;
      const given = examplesOf(written);
      const sent = sentByAgent(operation, given);
      expect(sent.error).toBeUndefined();
      const { parameters, body } = operation;
      for (const entry of parameters)
        expect(readParameter(entry, parameters, received(operation, sent))).toEqual(
          given.parameters[entry.name],
        );
      const [content] = body.contents;
      if (content.mediaType === FORM) expect(readForm(content, queryFields(sent.body))).toEqual(given.body);
      expect(await mockRefusal(operation, sent)).toBeUndefined();
    }),
    { seed: 22, numRuns: 400 },
  ));

test('the form, an agent and Newman send the same request', async () => {
  const all = fc.sample(operations, { seed: 22, numRuns: 60 });
  const echo = await serveEcho();
  await runNewman(await exportedText('postman', documentOf(all), { baseUrl: echo.url }));
  /** Each sender has its own boundary, and Postman escapes a form by itself. */
  function comparable({ url, headers, body }) {
    const { header, cookie, 'content-type': type } = Object.fromEntries(new Headers(headers));
    const fields = type === FORM ? [...new URLSearchParams(body)] : partsOf(Buffer.from(body), type);
    return { url, header, cookie, fields };
  }
  for (const [index, operation] of buildModel(documentOf(all)).operations.entries()) {
    const given = examplesOf(all[index]);
    const sent = sentByForm(operation, given);
    expect(sentByAgent(operation, given)).toEqual({ ...sent, headers: expect.arrayContaining(sent.headers) });
    expect(comparable(echo.received[index])).toEqual(comparable(sent));
  }
}, 60_000);

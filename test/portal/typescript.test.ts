import { readFileSync } from 'node:fs';
import ts from 'typescript';
import { parseJson } from '../../src/openapi/json.js';
import { buildModel } from '../../src/openapi/model/model.js';
import { readDocument } from '../../src/openapi/reading/read.js';
import { typeScriptOf } from '../../src/portal/fields/typescript.js';
import { corpusPath, corpusSources, describeCorpus } from '../support/needs.js';

const ref = (name) => ({ $ref: `#/components/schemas/${name}` });
const object = (properties, required) => ({ type: 'object', properties, required });
const schemasOf = (schemas) => buildModel({ openapi: '3.1.0', components: { schemas } }).schemas;
const typesOf = (schemas, view) => typeScriptOf(schemasOf(schemas).values().next().value, 'Unused', view);

const options = { strict: true, noEmit: true, types: [], lib: ['lib.es5.d.ts'] };

/** What the TypeScript compiler says about some modules. */
function complaints(...modules) {
  const files = new Map(modules.map((text, index) => [`/module-${index}.ts`, text]));
  files.set('/blob.d.ts', 'interface Blob { size: number }');
  const host = ts.createCompilerHost(options);
  host.readFile = (name) => files.get(name) ?? ts.sys.readFile(name);
  return ts
    .getPreEmitDiagnostics(ts.createProgram([...files.keys()], options, host))
    .map(({ messageText, file, start }) => {
      return `${ts.flattenDiagnosticMessageText(messageText, ' ')} at ${file?.text.slice(start, start + 80)}`;
    });
}

describe('TypeScript types', () => {
  test('declare a model and those it holds, with optional members, enums, maps and files', () => {
    const text = typesOf({
      'Reply«Item»': object({ data: { type: 'array', items: ref('Item') } }, ['data']),
      Item: object({
        name: { type: ['string', 'null'], description: 'What it is called.' },
        state: { enum: ['new', 'sold'] },
        'x-size': { additionalProperties: { type: 'integer' } },
        photo: { type: 'string', format: 'binary' },
        parts: { type: 'array', items: { oneOf: [ref('Item'), { type: 'string' }] } },
      }),
    });
    expect(text).toBe(`export interface ReplyItem {
  data: Item[];
}

export interface Item {
  /** What it is called. */
  name?: string | null;
  state?: "new" | "sold";
  "x-size"?: { [key: string]: number };
  photo?: Blob;
  parts?: (Item | string)[];
}
`);
    expect(complaints(text)).toEqual([]);
  });

  test('accept a value that fits and refuse one that does not', () => {
    const text = typesOf({
      Pet: { ...object({ kind: { type: 'string' } }, ['kind']), discriminator: { propertyName: 'kind' } },
      Cat: { allOf: [ref('Pet'), object({ lives: { type: 'integer' } }, ['lives'])] },
      Dog: { allOf: [ref('Pet'), object({ barks: { type: 'boolean' } }, ['barks'])] },
    });
    expect(complaints(`${text}const pet: Pet = { kind: 'Dog', barks: true };`)).toEqual([]);
    expect(complaints(`${text}const pet: Pet = { kind: 'Cat', lives: 'nine' };`)).toHaveLength(1);
  });

  test('keep every choice, every value of a discriminator, and "email or phone"', () => {
    const { schemas } = buildModel(
      JSON.parse(readFileSync(new URL('../fixtures/choices.json', import.meta.url), 'utf8')),
    );
    const cases = [
      ['Payment', `{ amount: 1, iban: 'x', vatNumber: 'y' }`, true],
      ['Payment', `{ amount: 1, iban: 'x' }`, false],
      ['Pet', `{ kind: 'kitten', lives: 9 }`, true],
      ['Pet', `{ kind: 'puppy', bark: 'yap' }`, true],
      ['Pet', `{ kind: 'kitten', bark: 'yap' }`, false],
      ['Pet', `{ kind: 'fish' }`, false],
      ['Contact', `{ phone: '1', level: 2 }`, true],
      ['Contact', `{ level: 2 }`, false],
      ['Contact', `{ email: 'a', phone: '1' }`, false],
    ];
    const modules = cases.map(([name, value, fits]) => {
      const verdict = fits ? '' : '// @ts-expect-error\n';
      return `${typeScriptOf(schemas.get(name), name)}${verdict}const value: ${name} = ${value};`;
    });
    expect(complaints(...modules)).toEqual([]);
  });

  test('allow both of two properties of which at least one is required', () => {
    const anyOf = [{ required: ['email'] }, { required: ['phone'] }];
    const text = typesOf({
      Contact: { ...object({ email: { type: 'string' }, phone: { type: 'string' } }), anyOf },
    });
    expect(text).toContain('& ({ email: string } | { phone: string });');
  });

  test('keep names, values and descriptions from becoming code', () => {
    const text = typesOf({
      class: object({
        'a"; b': { enum: ['"; evil(); "', '\\'], description: '*/ evil(); /*\nmore' },
        first: ref('9 lives'),
        second: ref('9-lives'),
        third: ref('订单'),
      }),
      '9 lives': object({ a: {} }),
      '9-lives': object({ b: {} }),
      订单: object({ 编号: { type: 'string' } }),
    });
    expect(complaints(text)).toEqual([]);
    expect(text.match(/(?<=^export interface )\S+/gm)).toEqual([
      'Class',
      'Type9Lives',
      'Type9Lives_2',
      '订单',
    ]);
  });

  test('keep every digit of an enum, and warn of a 64-bit integer', () => {
    const id = parseJson('{"type":"integer","format":"int64","enum":[1234567890123456789]}');
    expect(typesOf({ Order: object({ id }) })).toContain('may exceed 2^53) */\n  id?: 1234567890123456789;');
  });

  test('leave out of a request what only a response has, and what Knife4j hides', () => {
    const user = object({ id: { readOnly: true }, password: { writeOnly: true }, audit: {} });
    const request = typesOf({ User: user }, { direction: 'request', hides: (path) => path === 'audit' });
    expect(request.match(/\w+(?=\?)/g)).toEqual(['password']);
    expect(typesOf({ User: user }, { direction: 'response' }).match(/\w+(?=\?)/g)).toEqual(['id', 'audit']);
  });

  test('end at a schema that holds itself without having a name', () => {
    const text = typesOf({ Tree: object({ node: object({ next: ref('Tree/properties/node') }) }) });
    expect(complaints(text)).toEqual([]);
  });
});

describeCorpus('TypeScript types of public documents', () => {
  test('compile, for the first bodies of each', () => {
    const modules = corpusSources('documents')
      .filter(({ version }) => version !== 'fragment')
      .flatMap(({ file }) =>
        buildModel(readDocument(readFileSync(corpusPath('documents', file))).document)
          .operations.slice(0, file.includes('large') ? 2 : 40)
          .flatMap(({ body, responses }) =>
            [body, ...responses].map((message) => message?.contents[0]?.schema),
          )
          .filter(Boolean)
          .map((schema) => typeScriptOf(schema, 'Body')),
      );
    expect(modules.length).toBeGreaterThan(500);
    expect(complaints(...new Set(modules))).toEqual([]);
  });
});

test('a tuple has a type for each position, and a title stands in for a missing description', () => {
  const rate = { title: '汇率', type: 'array', prefixItems: [{ type: 'number' }], items: { type: 'string' } };
  expect(typesOf({ Quote: object({ rate }) })).toContain('/** 汇率 */\n  rate?: [number, ...string[]];');
});

import { loadDocument } from '../../../src/features/export/load-document.js';
import { matches } from '../../../src/features/mock/request-check.js';
import { responseFor } from '../../../src/openapi/drift/check-call.js';
import { stringifyJson } from '../../../src/openapi/json.js';
import { languageOf, mockReply } from '../../../src/openapi/mock/reply.js';
import { Validator } from '../../../src/openapi/mock/validate.js';
import { mediaKind, preferredContent, sendableMediaType } from '../../../src/openapi/model/media-type.js';
import { buildModel } from '../../../src/openapi/model/model.js';
import { sampleOf } from '../../../src/openapi/sample/sample.js';
import { upgradeDocument } from '../../../src/openapi/upgrade/upgrade.js';
import { corpusPath, corpusSources, describeCorpus } from '../../support/needs.js';
import { newAjv } from './ajv.js';

/** Schemas for which there is no lifelike valid value. Those marked `mock` are refused by the mock, and the others only by ajv. */
const exempt = {
  'swashbuckle__domaindrivendev__basic-30.json': [
    // Each part of an `allOf` forbids the fields of the other.
    'example POST /shapes',
    // Cart requires `Id`, but declares only `id` and forbids all others.
    'example POST /carts',
    'reply POST /carts',
    'reply GET /carts/{id}',
    'reply DELETE /carts/{id}',
  ],
  // Only the discriminator, which ajv does not read, tells the variants of these `oneOf` apart.
  'springdoc__springdoc__30-discriminator.json': [
    'example POST /class-hierarchy/concrete-parent',
    'example POST /class-hierarchy/abstract-parent',
  ],
  // An integer parameter has an enum of words.
  'springfox__springfox__petstore.json': ['mock PUT /api/user/{username}'],
};

function jsonSchemaOf(holder) {
  const content = preferredContent(holder?.contents ?? []);
  const isJson = content && mediaKind(sendableMediaType(content)) === 'json';
  return isJson && !content.schema?.isFile ? content.schema : undefined;
}

describeCorpus('examples and mocks of public documents', () => {
  const sources = corpusSources('documents').filter(({ version }) => version !== 'fragment');

  test.each(sources)('every JSON example and reply for $file passes the mock and ajv', async ({ file }) => {
    const { document } = await loadDocument(corpusPath('documents', file));
    const model = buildModel(document);
    const language = languageOf(model);
    // ajv reads only JSON Schema, which is what an upgrade writes.
    const upgraded = JSON.parse(stringifyJson(upgradeDocument(document)));
    const twins = new Map(buildModel(upgraded).operations.map((operation) => [operation.key, operation]));
    const ajv = newAjv().addSchema({ components: upgraded.components }, 'document');
    const validators = new Map();
    const failed = {};

    function checkWithAjv(key, schema, json) {
      const source = JSON.stringify(schema.sources[0] ?? {}).replaceAll(
        '"#/components/',
        '"document#/components/',
      );
      if (!validators.has(source)) validators.set(source, ajv.compile(JSON.parse(source)));
      const validate = validators.get(source);
      if (!validate(JSON.parse(json))) failed[key] = ajv.errorsText(validate.errors).slice(0, 200);
    }

    for (const operation of model.operations) {
      const twin = twins.get(operation.key);
      const { status, body } = mockReply(operation, {}, { language, matches });
      const replySchema = jsonSchemaOf(responseFor(twin, status));
      if (body !== undefined && replySchema) checkWithAjv(`reply ${operation.key}`, replySchema, body);

      const bodySchema = jsonSchemaOf(operation.body);
      for (const schema of [bodySchema ?? [], operation.parameters.map((each) => each.schema)].flat()) {
        const sample = sampleOf(schema, { direction: 'request' });
        const violation = new Validator({ direction: 'request', matches }).violationOf(schema, sample);
        if (violation) failed[`mock ${operation.key}`] = violation;
      }
      // JSON Schema knows no direction, so this example keeps its read-only fields.
      if (bodySchema)
        checkWithAjv(
          `example ${operation.key}`,
          jsonSchemaOf(twin.body),
          stringifyJson(sampleOf(bodySchema)),
        );
    }
    const excused = exempt[file] ?? [];
    expect(Object.entries(failed).filter(([key]) => !excused.includes(key))).toEqual([]);
    expect(Object.keys(failed).sort()).toEqual(excused.toSorted());
  });
});

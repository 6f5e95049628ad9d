import addFormats from 'ajv-formats';
import { Ajv2020 } from 'ajv/dist/2020.js';
import { loadDocument } from '../../../src/features/export/load-document.js';
import { responseFor } from '../../../src/openapi/drift/check-call.js';
import { stringifyJson } from '../../../src/openapi/json.js';
import { languageOf, mockReply } from '../../../src/openapi/mock/reply.js';
import { mediaKind, preferredContent, sendableMediaType } from '../../../src/openapi/model/media-type.js';
import { buildModel } from '../../../src/openapi/model/model.js';
import { upgradeDocument } from '../../../src/openapi/upgrade/upgrade.js';
import { corpusPath, corpusSources, describeCorpus } from '../../support/needs.js';

/** Operations whose schema no value satisfies. */
const unsatisfiable = {
  // Cart requires `Id`, but declares only `id` and forbids all others.
  'swashbuckle__domaindrivendev__basic-30.json': ['POST /carts', 'GET /carts/{id}', 'DELETE /carts/{id}'],
};

function compiled(pattern) {
  try {
    return new RegExp(pattern, 'u');
  } catch {
    return /(?:)/;
  }
}
const matches = (pattern, text) => compiled(pattern).test(text);

describeCorpus('mocks of public documents', () => {
  const sources = corpusSources('documents').filter(({ version }) => version !== 'fragment');

  test.each(sources)('every JSON reply for $file passes ajv', async ({ file }) => {
    const { document } = await loadDocument(corpusPath('documents', file));
    const model = buildModel(document);
    // ajv reads only JSON Schema, which is what an upgrade writes.
    const upgraded = JSON.parse(stringifyJson(upgradeDocument(document)));
    const twins = new Map(buildModel(upgraded).operations.map((operation) => [operation.key, operation]));
    const code = { optimize: false, regExp: compiled };
    const ajv = addFormats(
      new Ajv2020({ strict: false, logger: false, validateSchema: false, inlineRefs: false, code }),
    );
    ajv.addSchema({ components: upgraded.components }, 'document');
    const validators = new Map();
    const failed = {};

    for (const operation of model.operations) {
      const { status, body } = mockReply(operation, {}, { language: languageOf(model), matches });
      const content = preferredContent(responseFor(twins.get(operation.key), status)?.contents ?? []);
      if (
        body === undefined ||
        !content?.schema ||
        content.schema.isFile ||
        mediaKind(sendableMediaType(content)) !== 'json'
      )
        continue;
      const schema = JSON.stringify(content.schema.sources[0] ?? {}).replaceAll(
        '"#/components/',
        '"document#/components/',
      );
      if (!validators.has(schema)) validators.set(schema, ajv.compile(JSON.parse(schema)));
      const validate = validators.get(schema);
      if (!validate(JSON.parse(body))) failed[operation.key] = ajv.errorsText(validate.errors).slice(0, 200);
    }
    const excused = unsatisfiable[file] ?? [];
    expect(Object.entries(failed).filter(([key]) => !excused.includes(key))).toEqual([]);
    expect(Object.keys(failed)).toEqual(excused);
  });
});

import { readFileSync } from 'node:fs';
import { buildModel } from '../../../src/openapi/model/model.js';
import { readDocument } from '../../../src/openapi/reading/read.js';
import { snippetWriters } from '../../../src/portal/snippets/snippets.js';
import { byteString } from '../../../src/openapi/request/api-request.js';
import { buildRequest } from '../../../src/portal/try/request/build-request.js';
import { formOf } from '../../../src/portal/try/request/form.js';
import { emptyDraft } from '../../../src/portal/try/request/draft.js';
import { corpusPath, corpusSources, describeCorpus } from '../../support/needs.js';
import { inputsOf } from './requests.js';

/** What is wrong with an operation's request once every input has a value, in each type of its body. */
function faultsOf(operation) {
  const form = formOf(operation);
  return (form.bodies.length > 0 ? form.bodies : [{}]).flatMap(({ mediaType }) => {
    const inputs = inputsOf(form, { ...emptyDraft, mediaType });
    const values = Object.fromEntries(inputs.map(({ id, example }) => [id, example[0] ? example : ['x']]));
    const files = Object.fromEntries(inputs.map(({ id }) => [id, [new File(['x'], 'x')]]));
    const { request, missing } = buildRequest(form, { ...emptyDraft, mediaType, values }, files);
    const url = `http://gateway.test${request.url}`;
    new Headers(request.headers.map(([name, value]) => [name, byteString(value)]));
    return [
      missing.length > 0 && 'a filled input counts as missing',
      inputs.some(({ label }) => label === '') && 'an input has no label',
      Object.keys(values).length < inputs.length && 'two inputs share an id',
      new URL(url).href !== url && 'a browser would change the URL',
      ![...snippetWriters.values()].every((write) => write(request, url).includes(url)) &&
        'a snippet lacks the URL',
    ]
      .filter(Boolean)
      .map((fault) => `${operation.key}: ${fault}`);
  });
}

describeCorpus('public documents', () => {
  test('every operation has a form whose request a browser sends as it is', () => {
    const sources = corpusSources('documents').filter(({ version }) => version !== 'fragment');
    const operations = sources.flatMap(
      ({ file }) => buildModel(readDocument(readFileSync(corpusPath('documents', file))).document).operations,
    );
    expect(operations).toHaveLength(sources.reduce((sum, source) => sum + Number(source.operations), 0));
    expect(operations.flatMap(faultsOf)).toEqual([]);
  }, 180_000);
});

import { loadDocument } from '../../../src/features/export/load-document.js';
import { requestOf } from '../../../src/features/export/postman/request.js';
import { Variables } from '../../../src/features/export/postman/variables.js';
import { buildModel } from '../../../src/openapi/model/model.js';
import { hasFiles } from '../../../src/openapi/request/form-fields.js';
import { readParameter } from '../../../src/openapi/request/read-request.js';
import { pairsOf } from '../../../src/openapi/request/write-request.js';
import { sampleOfParameter } from '../../../src/openapi/sample/sample.js';
import { corpusPath, corpusSources, describeCorpus } from '../../support/needs.js';
import { received, sentByAgent, sentByForm } from './senders.js';

/** Postman's URL with every parameter switched on, escaped as Postman does when it sends. */
function postmanUrl({ path, variable, query }) {
  const segments = path.map((each) => variable.find(({ key }) => `:${key}` === each)?.value ?? each);
  const search = query.map(({ key, value }) => `${key}=${value}`).join('&');
  return `/${segments.join('/')}${search && `?${search}`}`.replace(/[^ -~]+/g, encodeURIComponent);
}

/** An agent cannot send these, or names them apart from its parameters. */
const isComparable = ({ parameters }) =>
  !parameters.some(({ schema }) => hasFiles(schema)) &&
  new Set(parameters.map(({ name }) => name)).size === parameters.length;

function faultsOf(whole) {
  const parameters = whole.parameters.filter((each) => each.in !== 'header');
  const { key, method, basePath, path, template } = whole;
  const operation = {
    key,
    method,
    basePath,
    path,
    template,
    origin: '',
    parameters,
    security: [],
    responses: [],
  };
  const values = Object.fromEntries(parameters.map((each) => [each.name, sampleOfParameter(each)]));
  const [agent, form] = [
    sentByAgent(operation, { parameters: values }),
    sentByForm(operation, { parameters: values }),
  ];
  if (agent.error) return [`${key}: ${agent.error}`];
  const postman = postmanUrl(requestOf(operation, {}, new Variables()).url);
  // The form takes an empty input as no value.
  const filled = (url) =>
    url
      .split(/[?&]/)
      .filter((field) => !field.endsWith('='))
      .join();
  const rewritten = (entry, value) =>
    value === undefined ? [] : pairsOf({ entry, value }).filter((pair) => pair.value !== '');
  const misread = parameters.filter((entry) => {
    const read = readParameter(entry, parameters, received(operation, agent));
    return JSON.stringify(rewritten(entry, read)) !== JSON.stringify(rewritten(entry, values[entry.name]));
  });
  return [
    filled(form.url) !== filled(agent.url) && `the form sends ${form.url}, and an agent ${agent.url}`,
    postman !== agent.url && `Postman sends ${postman}, and an agent ${agent.url}`,
    ...misread.map(({ name }) => `${name} is misread in ${agent.url}`),
  ].flatMap((fault) => (fault ? `${key}: ${fault}` : []));
}

describeCorpus('public documents', () => {
  const sources = corpusSources('documents').filter(({ version }) => version !== 'fragment');

  test.each(sources)(
    '$file: all senders write the same parameters, and they are read back',
    async ({ file }) => {
      const { operations } = buildModel((await loadDocument(corpusPath('documents', file))).document);
      expect(operations.filter(isComparable).flatMap(faultsOf)).toEqual([]);
    },
  );
});

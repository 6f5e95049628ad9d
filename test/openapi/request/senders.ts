import { splitUrl } from '../../../src/core/paths.js';
import { prepareCall } from '../../../src/features/mcp/prepare-call.js';
import { checkOf } from '../../../src/features/mock/request-check.js';
import { HeaderList } from '../../../src/gateway/proxy/header-list.js';
import { OperationIndex } from '../../../src/openapi/operation-index.js';
import { piecesOf } from '../../../src/openapi/request/multipart.js';
import { valueText } from '../../../src/openapi/schema/schema-label.js';
import { buildRequest } from '../../../src/portal/try/request/build-request.js';
import { emptyDraft } from '../../../src/portal/try/request/draft.js';
import { formOf } from '../../../src/portal/try/request/form.js';

/** What the form sends once each value is typed into its inputs. All other inputs are emptied. */
export function sentByForm(operation, { parameters, body }) {
  const form = formOf(operation);
  const typed = (entries, values) =>
    entries.flatMap(({ name, inputs }) =>
      inputs.map(({ id, keys, kind }) => {
        const value = [name, ...keys].reduce((parent, key) => parent?.[key], values);
        return [
          id,
          value === undefined || valueText(value) === '{}'
            ? []
            : (kind === 'list' ? [value].flat() : [value]).map(valueText),
        ];
      }),
    );
  const { fields = [], whole } = form.bodies[0] ?? {};
  const values = Object.fromEntries([
    ...typed(form.parameters, parameters),
    ...typed(fields, body),
    ...(whole ? [[whole.id, [body ?? '']]] : []),
  ]);
  const { request } = buildRequest(form, { ...emptyDraft, values });
  const { headers, pieces } = piecesOf(request);
  return { url: request.url, headers, body: pieces?.join('') };
}

export function sentByAgent(operation, given) {
  const { error, url, headers, body } = prepareCall(operation, given);
  return error ? { error } : { url, headers, body };
}

/** A request as the codec's reader takes it. */
export function received({ basePath, template, method }, { url, headers }) {
  const [path, query] = splitUrl(url);
  const { variables } = new OperationIndex([{ method, path: basePath + template }]).find(method, path);
  const list = new HeaderList(headers.flat());
  return { path, query, variables, headers: list, headerValues: (name) => list.getAll(name) };
}

/** Why the mock refuses a request, if it does. */
export async function mockRefusal(operation, sent) {
  const request = received(operation, sent);
  return (await checkOf(operation)(request, request.variables, Buffer.from(sent.body ?? '')))?.message;
}

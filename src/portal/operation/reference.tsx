import type { ComponentChildren, VNode } from 'preact';
import { asObject, asText, entriesOf } from '../../openapi/json.js';
import type { Operation, ParameterLocation, Response } from '../../openapi/model/model-types.js';
import { mainResponse } from '../../openapi/model/responses.js';
import { viewsOf, type FieldView } from '../../openapi/schema/fields.js';
import { ContentView } from '../fields/content-view.js';
import { FindingsAt } from '../fields/field-findings.js';
import { FieldTable } from '../fields/field-table.js';
import { useTrail } from '../fields/linked-field.js';
import { headerRows } from '../fields/rows.js';
import { words } from '../fields/schema-facts.js';
import { contentTables, type TableAt } from '../fields/trail.js';
import { strings } from '../state/language.js';
import { Disclosure } from '../ui/disclosure.js';
import { Markdown } from '../ui/markdown.js';
import { Method, PathText, statusTone } from '../ui/method.js';
import { AuthRequirements } from './auth-requirements.js';
import { Security } from './security.js';

const t = strings({
  header: ['Headers', '请求头'],
  required: ['required', '必填'],
  responseHeaders: ['Headers', '响应头'],
  callbacks: ['Callbacks', '回调'],
});

const locations: ParameterLocation[] = ['path', 'query', 'header', 'cookie'];

/** Every field table that `Reference` can show for an operation. */
export function tablesOf(operation: Operation, isEvent = false, within: object[] = []): TableAt[] {
  const { parameters, body, responses, callbacks } = operation;
  const views = viewsOf(operation, isEvent);
  return [
    { within, rows: headerRows(parameters, views.request) },
    ...contentTables(body?.contents ?? [], within, views.body),
    ...responses.flatMap((response) => [
      ...contentTables(response.contents, [...within, response], views.response),
      { within: [...within, response], rows: headerRows(response.headers, views.response) },
    ]),
    ...callbacks.flatMap(({ operations }) =>
      operations.flatMap((each) => tablesOf(each, true, [...within, each])),
    ),
  ];
}

interface SectionProps {
  title: string;
  isRequired?: boolean;
  children: ComponentChildren;
}

function Section({ title, isRequired, children }: SectionProps): VNode {
  return (
    <section class="reference-section">
      <div class="section-head">
        <h2>{title}</h2>
        {isRequired && <span class="required">{t.required}</span>}
      </div>
      {children}
    </section>
  );
}

interface ResponseProps {
  response: Response;
  view: FieldView;
  name: string;
  isFirst: boolean;
}

function ResponseView({ response, view, name, isFirst }: ResponseProps): VNode {
  const { status, description, headers, contents } = response;
  const isLinked = useTrail().includes(response);
  const links = entriesOf(response.links);
  const [firstLine = '', ...otherLines] = description?.trim().split('\n') ?? [];
  const hasBody = contents.some(({ schema, examples }) => schema ?? examples[0]);
  const hasDetails = hasBody || headers.length + links.length + otherLines.length > 0;
  const summary = (
    <>
      <span class={`badge ${statusTone(status)}`}>{status}</span>
      <Markdown text={firstLine} />
    </>
  );
  if (!hasDetails) return <div class="disclosure-head">{summary}</div>;
  return (
    <Disclosure summary={summary} label={status} owner={response} startsOpen={isFirst || isLinked}>
      <Markdown text={otherLines.join('\n')} />
      <FindingsAt place={`response ${status} body`}>
        <ContentView contents={contents} view={view} typeName={`${name} Response`} />
      </FindingsAt>
      {headers.length > 0 && (
        <div>
          <h3 class="small-print">{t.responseHeaders}</h3>
          <FindingsAt>
            <FieldTable rows={headerRows(headers, view)} />
          </FindingsAt>
        </div>
      )}
      {links.length > 0 && <h3 class="small-print">{words.links}</h3>}
      {links.map(([linkName, link]) => (
        <div>
          <code>{asText(asObject(link).operationId) ?? linkName}</code>
          <Markdown text={asText(asObject(link).description)} />
        </div>
      ))}
    </Disclosure>
  );
}

function Callback({ name, operation }: { name: string; operation: Operation }): VNode {
  const isLinked = useTrail().includes(operation);
  const summary = (
    <>
      <Method name={operation.method} />
      <span>
        {name} <PathText path={operation.path} />
      </span>
    </>
  );
  return (
    <Disclosure summary={summary} label={name} owner={operation} startsOpen={isLinked}>
      <Markdown text={operation.summary} />
      <Markdown text={operation.description} />
      <FindingsAt>
        <Reference operation={operation} isEvent />
      </FindingsAt>
    </Disclosure>
  );
}

/** What an operation, a webhook or a callback takes and gives. */
export function Reference({ operation, isEvent }: { operation: Operation; isEvent?: boolean }): VNode {
  const views = viewsOf(operation, isEvent);
  const { body, responses, security, callbacks } = operation;
  const demands = operation.address?.demands ?? [];
  const name = operation.operationId ?? `${operation.method.toLowerCase()} ${operation.path}`;
  const groups = locations
    .map((location) => ({ location, headers: operation.parameters.filter((each) => each.in === location) }))
    .filter(({ headers }) => headers.length > 0);
  const opened = mainResponse(responses);
  return (
    <>
      {demands.length > 0 && (
        <Section title={words.demands}>
          <AuthRequirements demands={demands} />
        </Section>
      )}
      {security.some((requirement) => requirement.length > 0) && (
        <Section title={words.authorization}>
          <Security alternatives={security} />
        </Section>
      )}
      {groups.map(({ location, headers }) => (
        <Section key={location} title={location === 'header' ? t.header : words[location]}>
          <FindingsAt place={location}>
            <FieldTable rows={headerRows(headers, views.request)} />
          </FindingsAt>
        </Section>
      ))}
      {body && (
        <Section title={words.body} isRequired={body.required}>
          <Markdown text={body.description} />
          <FindingsAt place="request body">
            <ContentView contents={body.contents} view={views.body} typeName={`${name} Request`} />
          </FindingsAt>
        </Section>
      )}
      {responses.length > 0 && (
        <Section title={words.responses}>
          {responses.map((response) => (
            <ResponseView
              key={response.status}
              response={response}
              view={views.response}
              name={name}
              isFirst={response === opened}
            />
          ))}
        </Section>
      )}
      {callbacks.length > 0 && (
        <Section title={t.callbacks}>
          {callbacks.flatMap((callback) =>
            callback.operations.map((each) => <Callback name={callback.name} operation={each} />),
          )}
        </Section>
      )}
    </>
  );
}

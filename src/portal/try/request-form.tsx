import type { RenderableProps, VNode } from 'preact';
import { strings } from '../state/language.js';
import { Select } from '../ui/controls.js';
import { Incremental } from '../ui/incremental.js';
import { AddedFiles } from './added-files.js';
import { InputRow } from './input-row.js';
import { PairList } from './pair-list.js';
import { PathCorrection } from './path-correction.js';
import { useRequest } from './request-context.js';
import { chosenBody, type FormEntry } from './request/form.js';
import { extraId } from './request/omissions.js';
import { WholeBody } from './whole-body.js';

const t = strings({
  path: ['Path', '路径参数'],
  query: ['Query', '查询参数'],
  header: ['Headers', '请求头'],
  cookie: ['Cookies', 'Cookie'],
  body: ['Body', '请求体'],
  mediaType: ['Type of the body', '请求体类型'],
  none: ['None', '无'],
  unlisted: [(type: string) => `${type} (not in the document)`, (type) => `${type}（文档中未列出）`],
  add: ['Add a header or parameter', '添加请求头或参数'],
});

const locations = ['path', 'query', 'header', 'cookie'] as const;

function Group({ title, aside, children }: RenderableProps<{ title: string; aside?: VNode }>): VNode {
  return (
    <div class="input-group" role="group" aria-label={title}>
      <div class="input-group-head row">
        <span class="caption">{title}</span>
        {aside}
      </div>
      {children}
    </div>
  );
}

export function RequestForm(): VNode {
  const { form, session, marked, outgoing } = useRequest();
  const draft = session.draft.value;
  const body = chosenBody(form, draft);
  const hasFields = body !== undefined && !body.whole;
  const rows = (entries: FormEntry[]): VNode => (
    <Incremental items={entries.flatMap(({ inputs }) => inputs)}>
      {(input) => <InputRow key={input.id} input={input} />}
    </Incremental>
  );
  const mediaTypes = (
    <Select
      quiet
      label={t.mediaType}
      value={body?.mediaType ?? ''}
      options={[
        ...(form.bodies.length === 0 ? [['', t.none] as const] : []),
        ...form.bodies.map(({ mediaType }) => [mediaType, mediaType] as const),
        ...form.otherBodies.map(({ mediaType }) => [mediaType, t.unlisted(mediaType)] as const),
      ]}
      onChange={(mediaType) => session.edit({ mediaType })}
    />
  );
  return (
    <div class="request-form stack">
      {locations.map((location) => {
        const entries = form.parameters.filter((entry) => entry.in === location);
        return (
          entries.length > 0 && (
            <Group key={location} title={t[location]}>
              {rows(entries)}
            </Group>
          )
        );
      })}
      {form.bodies.length + form.otherBodies.length > 0 && (
        <Group title={t.body} aside={mediaTypes}>
          {body?.whole && <WholeBody key={body.mediaType} body={body} input={body.whole} />}
          {hasFields && rows(body.fields)}
          {hasFields && <AddedFiles />}
        </Group>
      )}
      <PairList
        pairs={draft.extras}
        blank={{ in: 'header', name: '', value: '' }}
        hasFields={hasFields}
        addLabel={t.add}
        isMissing={(pair) => marked.includes(extraId(pair))}
        onChange={(extras) => session.edit({ extras })}
      />
      {!outgoing.isMock && <PathCorrection />}
    </div>
  );
}

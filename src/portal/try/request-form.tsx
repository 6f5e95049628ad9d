import type { ComponentChildren, VNode } from 'preact';
import { strings } from '../state/language.js';
import { Select } from '../ui/controls.js';
import { Incremental } from '../ui/incremental.js';
import { InputRow } from './input-row.js';
import { PairList } from './pair-list.js';
import { PathCorrection } from './path-correction.js';
import type { Pair } from './request/api-request.js';
import { chosenBody, type Entry, type Form } from './request/form.js';
import { extraId } from './request/omissions.js';
import type { Session } from './session.js';
import { WholeBody } from './whole-body.js';

const t = strings({
  path: ['Path', '路径参数'],
  query: ['Query', '查询参数'],
  header: ['Headers', '请求头'],
  cookie: ['Cookies', 'Cookie'],
  body: ['Body', '请求体'],
  mediaType: ['Type of the body', '请求体类型'],
  add: ['Add a header or parameter', '添加请求头或参数'],
});

const locations = ['path', 'query', 'header', 'cookie'] as const;

function Group({
  title,
  aside,
  children,
}: {
  title: string;
  aside?: VNode;
  children: ComponentChildren;
}): VNode {
  return (
    <div class="input-group" role="group" aria-label={title}>
      <div class="input-group-head">
        <span class="caption">{title}</span>
        {aside}
      </div>
      {children}
    </div>
  );
}

export function RequestForm({
  form,
  session,
  marked,
  canCorrectPath,
}: {
  form: Form;
  session: Session;
  /** The ids of the inputs and added rows that need a value. */
  marked: string[];
  canCorrectPath: boolean;
}): VNode {
  const draft = session.draft.value;
  const body = chosenBody(form, draft);
  const places: Pair['in'][] =
    body && !body.whole ? ['header', 'query', 'cookie', 'form'] : ['header', 'query', 'cookie'];
  const rows = (entries: Entry[]): VNode => (
    <Incremental items={entries.flatMap(({ inputs }) => inputs)}>
      {(input) => (
        <InputRow key={input.id} input={input} session={session} isMissing={marked.includes(input.id)} />
      )}
    </Incremental>
  );
  const mediaTypes = body && (
    <Select
      quiet
      label={t.mediaType}
      value={body.mediaType}
      options={form.bodies.map(({ mediaType }) => [mediaType, mediaType])}
      onChange={(mediaType) => session.edit({ mediaType })}
    />
  );
  return (
    <div class="request-form">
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
      {body && (
        <Group title={t.body} aside={mediaTypes}>
          {body.whole ? (
            <WholeBody
              key={body.mediaType}
              body={body}
              input={body.whole}
              session={session}
              isMissing={marked.includes(body.whole.id)}
            />
          ) : (
            rows(body.fields)
          )}
        </Group>
      )}
      <PairList
        pairs={draft.extras}
        blank={{ in: 'header', name: '', value: '' }}
        places={places}
        addLabel={t.add}
        isMissing={(pair) => marked.includes(extraId(pair))}
        onChange={(extras) => session.edit({ extras })}
      />
      {canCorrectPath && <PathCorrection operation={form.operation} session={session} />}
    </div>
  );
}

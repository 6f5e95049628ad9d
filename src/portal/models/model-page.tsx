import type { VNode } from 'preact';
import { JSON_TYPE } from '../../openapi/model/media-type.js';
import type { Content } from '../../openapi/model/model-types.js';
import { textsOf } from '../../openapi/schema/field-notes.js';
import type { Schema } from '../../openapi/schema/schema.js';
import { ContentView } from '../fields/content-view.js';
import { LinkedField } from '../fields/linked-field.js';
import { contentTables } from '../fields/trail.js';
import type { Service } from '../hub/documents.js';
import { OperationList } from '../operation/operation-list.js';
import { useTitle } from '../shell/use-title.js';
import { strings } from '../state/language.js';
import { linkTo } from '../state/place.js';
import { Markdown } from '../ui/markdown.js';
import { Failure, Loading } from '../ui/states.js';
import { useLoaded } from '../ui/use-loaded.js';
import { usersOf } from './model-users.js';

const t = strings({
  models: ['Models', '模型'],
  usedBy: ['Sent or returned by', '使用此模型的接口'],
  unused: ['No operation sends or returns this model.', '没有接口使用此模型。'],
});

/** Made once for a model, since a page remembers its open rows by it. */
const knownContents = new WeakMap<Schema, Content[]>();

function contentsOf(schema: Schema): Content[] {
  const contents = knownContents.get(schema) ?? [
    { mediaType: JSON_TYPE, schema, examples: [], encoding: new Map() },
  ];
  knownContents.set(schema, contents);
  return contents;
}

function Users({ service: { id, model }, schema }: { service: Service; schema: Schema }): VNode {
  const { value: users, error, retry } = useLoaded(schema, () => usersOf(model, schema));
  if (!users) return error ? <Failure message={error} retry={retry} /> : <Loading />;
  if (users.length === 0) return <p class="muted">{t.unused}</p>;
  const webhooks = users.filter((user) => model.webhooks.includes(user));
  return (
    <section class="tag-section stack">
      <div class="row">
        <h2>{t.usedBy}</h2>
        <span class="badge">{users.length}</span>
      </div>
      <OperationList serviceId={id} operations={users.filter((user) => !webhooks.includes(user))} />
      <OperationList serviceId={id} view="webhook" operations={webhooks} />
    </section>
  );
}

export function ModelPage({ service, name }: { service: Service; name: string }): VNode {
  const schema = service.model.schemas.get(name)!;
  useTitle(name);
  const contents = contentsOf(schema);
  return (
    <div class="page">
      <div class="stack">
        <div>
          <p class="eyebrow">
            <a href={linkTo({ service: service.id, view: 'models' })}>{t.models}</a>
          </p>
          <h1>{name}</h1>
        </div>
        {textsOf({ name, schema }).map((text) => (
          <Markdown text={text} />
        ))}
      </div>
      <LinkedField model={service.model} tables={() => contentTables(contents, [])}>
        <ContentView contents={contents} typeName={name} isModel />
      </LinkedField>
      <Users service={service} schema={schema} />
    </div>
  );
}

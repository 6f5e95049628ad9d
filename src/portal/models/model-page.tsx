import type { VNode } from 'preact';
import { useMemo } from 'preact/hooks';
import { JSON_TYPE } from '../../openapi/model/media-type.js';
import type { Content, Operation } from '../../openapi/model/model-types.js';
import { elementOf } from '../../openapi/schema/fields.js';
import type { Schema } from '../../openapi/schema/schema.js';
import { ContentView } from '../fields/content-view.js';
import type { Service } from '../gateway/documents.js';
import { OperationList } from '../operation/operation-list.js';
import { useTitle } from '../shell/use-title.js';
import { strings } from '../state/language.js';
import { linkTo } from '../state/place.js';
import { Markdown } from '../ui/markdown.js';

const t = strings({
  models: ['Models', '模型'],
  usedBy: ['Sent or returned by', '使用此模型的接口'],
});

function carries({ body, responses }: Operation, model: Schema): boolean {
  const contents = [body, ...responses].flatMap((message) => message?.contents ?? []);
  return contents.some(
    ({ schema }) => schema && [schema, elementOf(schema)].some((own) => own.definition === model),
  );
}

export function ModelPage({
  service,
  name,
  schema,
}: {
  service: Service;
  name: string;
  schema: Schema;
}): VNode {
  useTitle(name);
  const contents = useMemo(
    (): Content[] => [{ mediaType: JSON_TYPE, schema, examples: [], encoding: new Map() }],
    [schema],
  );
  const users = useMemo(() => service.model.operations.filter((each) => carries(each, schema)), [schema]);
  return (
    <div class="page">
      <div class="stack">
        <div>
          <p class="eyebrow">
            <a href={linkTo({ service: service.id, view: 'models' })}>{t.models}</a>
          </p>
          <h1>{name}</h1>
        </div>
        {schema.title !== name && <Markdown text={schema.title} />}
        <Markdown text={schema.description} />
      </div>
      <ContentView contents={contents} typeName={name} isModel />
      {users.length > 0 && (
        <section class="tag-section">
          <div class="row">
            <h2>{t.usedBy}</h2>
          </div>
          <OperationList serviceId={service.id} operations={users} />
        </section>
      )}
    </div>
  );
}

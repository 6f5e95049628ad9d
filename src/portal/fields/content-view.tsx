import type { VNode } from 'preact';
import { useMemo, useState } from 'preact/hooks';
import { mediaKind, preferredContent, sendableMediaType } from '../../openapi/model/media-type.js';
import type { Content } from '../../openapi/model/model-types.js';
import { bodyText, sampleText } from '../../openapi/sample/sample-text.js';
import { notesOf } from '../../openapi/schema/field-notes.js';
import type { FieldView } from '../../openapi/schema/fields.js';
import type { Schema } from '../../openapi/schema/schema.js';
import { strings } from '../state/language.js';
import { pageState } from '../state/page-memory.js';
import { Copyable } from '../ui/code.js';
import { Select } from '../ui/controls.js';
import { Markdown } from '../ui/markdown.js';
import { Tabs } from '../ui/tabs.js';
import { FieldFindings } from './field-findings.js';
import { FieldTable } from './field-table.js';
import { useTrail } from './linked-field.js';
import { contentRows } from './rows.js';
import { Flags, SchemaFacts } from './schema-facts.js';
import { TypeName } from './type-name.js';
import { typeScriptOf } from './typescript.js';

const t = strings({
  show: ['Show as', '显示方式'],
  fields: ['Fields', '字段'],
  example: ['Example', '示例'],
  types: ['TypeScript', 'TypeScript'],
  examples: ['Examples', '示例列表'],
  mediaType: ['Media type', '媒体类型'],
});

interface ContentViewProps {
  contents: Content[];
  view?: FieldView;
  /** What TypeScript calls a schema that has no name of its own. */
  typeName: string;
  /** The page is about this very schema, and has already named and described it. */
  isModel?: boolean;
}

function Examples({ content, sample }: { content: Content; sample: string }): VNode {
  const [index, setIndex] = useState('0');
  const example = content.examples[Number(index)];
  const options = content.examples.map(({ name, summary }, at) => [String(at), summary ?? name] as const);
  return (
    <>
      {options.length > 1 && (
        <Select label={t.examples} value={index} options={options} onChange={setIndex} />
      )}
      {options.length === 1 && <Markdown text={example?.summary} />}
      <Markdown text={example?.description} />
      <Copyable
        text={(example && bodyText(content, example.value)) ?? sample}
        label={t.example}
        plain={mediaKind(sendableMediaType(content)) !== 'json'}
      />
    </>
  );
}

function Types({ schema, typeName, view }: { schema: Schema; typeName: string; view?: FieldView }): VNode {
  const text = useMemo(() => typeScriptOf(schema, typeName, view), [schema, typeName]);
  return <Copyable text={text} label={t.types} />;
}

const useMediaType = pageState<string | undefined>();
const useTab = pageState<'fields' | 'example' | 'types' | undefined>();

/** A body in each of its media types: as fields, as an example and as TypeScript. */
export function ContentView({ contents, view, typeName, isModel }: ContentViewProps): VNode | null {
  const trail = useTrail();
  const [mediaType, setMediaType] = useMediaType(
    contents,
    contents.find((each) => trail.includes(each))?.mediaType,
  );
  const [wanted, setWanted] = useTab(contents, undefined);
  const content = contents.find((each) => each.mediaType === mediaType) ?? preferredContent(contents);
  const sample = useMemo(() => content && sampleText(content, view), [content]);
  if (!content) return null;
  const { schema } = content;
  const isOffered = { fields: schema, example: sample !== undefined, types: schema };
  const tabs = (['fields', 'example', 'types'] as const).filter((id) => isOffered[id]);
  const tab = tabs.find((id) => id === wanted) ?? tabs[0];
  const rows = contentRows(content, view);
  const notes = schema && notesOf({ schema });
  const mediaTypes = contents.map((each) => [each.mediaType, each.mediaType] as const);
  return (
    <div class="content-view stack">
      <div class="row">
        {tab && (
          <Tabs
            pills
            label={t.show}
            tabs={tabs.map((id) => ({ id, label: t[id] }))}
            current={tab}
            onSelect={setWanted}
          />
        )}
        {schema && (!isModel || rows.length === 0) && <TypeName schema={schema} />}
        {notes && <Flags {...notes} />}
        <span class="spacer" />
        {contents.length > 1 ? (
          <Select
            quiet
            label={t.mediaType}
            value={content.mediaType}
            options={mediaTypes}
            onChange={setMediaType}
          />
        ) : (
          !isModel && <span class="small-print clipped">{content.mediaType}</span>
        )}
      </div>
      {tab === 'fields' && notes && (
        <div>
          <SchemaFacts {...notes} texts={isModel ? [] : notes.texts} />
          <FieldFindings path="" />
          <FieldTable rows={rows} />
        </div>
      )}
      {tab === 'example' && <Examples key={content.mediaType} content={content} sample={sample!} />}
      {tab === 'types' && <Types schema={schema!} typeName={typeName} view={view} />}
    </div>
  );
}

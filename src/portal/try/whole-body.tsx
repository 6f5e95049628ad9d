import type { VNode } from 'preact';
import { useMemo } from 'preact/hooks';
import { stringifyJson } from '../../openapi/json.js';
import { mediaKind } from '../../openapi/model/media-type.js';
import { bodyText } from '../../openapi/sample/sample-text.js';
import { strings } from '../state/language.js';
import { TextButton } from '../ui/buttons.js';
import { Select } from '../ui/controls.js';
import { onDemand } from '../ui/on-demand.js';
import type { EditorProps } from './body-editor.js';
import { FilePicker } from './file-picker.js';
import { FileSwitch } from './input-row.js';
import { useRequest } from './request-context.js';
import type { BodyForm } from './request/form.js';
import { shownTexts, takesFiles, type Input } from './request/inputs.js';
import { jsonOrUndefined } from './request/values.js';

const t = strings({
  label: ['Request body', '请求体内容'],
  example: ['Example', '示例'],
  tidy: ['Format', '格式化'],
  invalid: ['Not valid JSON. It goes as typed.', '不是有效的 JSON，将按原样发出。'],
});

const BodyEditor = onDemand<EditorProps>(
  async () => (await import('./body-editor.js')).BodyEditor,
  ({ text }) => <pre class="body-editor">{text}</pre>,
);

/** A body that is one text or one file. */
export function WholeBody({ body, input }: { body: BodyForm; input: Input }): VNode {
  const { session, marked } = useRequest();
  const isFile = takesFiles(input, session.draft.value);
  const [text = ''] = shownTexts(input, session.draft.value);
  const isJson = mediaKind(body.mediaType) === 'json' && !isFile;
  const value = useMemo(() => (isJson ? jsonOrUndefined(text) : undefined), [isJson, text]);
  const set = (next: string): void => session.setTexts(input.id, [next]);
  const examples = body.content.examples.map(
    (example) => [bodyText(body.content, example.value) ?? '', example.summary ?? example.name] as const,
  );
  const edited = examples.some(([each]) => each === text) ? [] : [[text, t.example] as const];
  return (
    <>
      {isFile ? (
        <FilePicker input={input} />
      ) : (
        <div data-missing={marked.includes(input.id) || undefined}>
          <BodyEditor label={t.label} text={text} isJson={isJson} onChange={set} />
        </div>
      )}
      {input.kind !== 'file' && (
        <div class="body-tools row">
          {!isFile && examples.length > 1 && (
            <Select quiet label={t.example} value={text} options={[...edited, ...examples]} onChange={set} />
          )}
          <span class="spacer" role="status">
            {isJson && text !== '' && value === undefined && t.invalid}
          </span>
          {value !== undefined && <TextButton label={t.tidy} onClick={() => set(stringifyJson(value, 2))} />}
          <FileSwitch id={input.id} />
        </div>
      )}
    </>
  );
}

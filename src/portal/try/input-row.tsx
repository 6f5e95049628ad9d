import type { VNode } from 'preact';
import { typeLabel } from '../../openapi/schema/schema-label.js';
import { strings } from '../state/language.js';
import { IconButton } from '../ui/buttons.js';
import { Select } from '../ui/controls.js';
import { FilePicker } from './file-picker.js';
import { useRequest } from './request-context.js';
import { shownTexts, takesFiles, type Input } from './request/inputs.js';

const t = strings({
  add: ['Add a value', '添加一个值'],
  remove: ['Remove this value', '删除此值'],
  toFile: ['Switch to a file', '改为文件'],
  toText: ['Switch to text', '改为文本'],
  required: ['required', '必填'],
});

/** Where a long name may wrap. */
const wordStart = /(?<=[a-z])(?=[A-Z])|(?<=[._])/;

interface ValueProps {
  input: Input;
  label: string;
  value: string;
  onChange: (text: string) => void;
}

function Value({ input, label, value, onChange }: ValueProps): VNode {
  const { id, kind, options, example, hint, required, schema } = input;
  const isMissing = useRequest().marked.includes(id);
  const common = { value, 'aria-required': required, 'aria-invalid': isMissing };
  if (options && kind !== 'json') {
    const choices = [...new Set(['', ...options, value])].map((option) => [option, option || '—'] as const);
    return <Select {...common} label={label} options={choices} onChange={onChange} />;
  }
  const typed = {
    ...common,
    'aria-label': label,
    onInput: (event: Event) => onChange((event.currentTarget as HTMLInputElement).value),
    // In an input that needs a value, the example would look like one.
    placeholder: hint ?? (isMissing ? undefined : example[0]),
    autocomplete: 'off',
    autocapitalize: 'off' as const,
    spellcheck: false,
  };
  if (kind === 'json') return <textarea {...typed} class="input" rows={2} />;
  return <input {...typed} class={schema?.format === 'password' ? 'input secret' : 'input'} />;
}

function Values({ input }: { input: Input }): VNode {
  const { session } = useRequest();
  const shown = shownTexts(input, session.draft.value);
  const texts = shown.length > 0 ? shown : [''];
  const set = (next: string[]): void => session.setTexts(input.id, next);
  return (
    <>
      {texts.map((text, index) => (
        <div key={index} class="input-line">
          <Value
            input={input}
            label={index === 0 ? input.label : `${input.label} ${index + 1}`}
            value={text}
            onChange={(next) => set(texts.with(index, next))}
          />
          {index > 0 && (
            <IconButton icon="close" label={t.remove} onClick={() => set(texts.toSpliced(index, 1))} />
          )}
          {index === 0 && input.kind === 'list' && (
            <IconButton icon="plus" label={t.add} onClick={() => set([...texts, ''])} />
          )}
        </div>
      ))}
    </>
  );
}

export function FileSwitch({ id }: { id: string }): VNode {
  const { session } = useRequest();
  const { asFiles } = session.draft.value;
  const isFile = asFiles.includes(id);
  function toggle(): void {
    if (isFile) session.setFiles(id, []);
    session.edit({ asFiles: isFile ? asFiles.filter((other) => other !== id) : [...asFiles, id] });
  }
  return <IconButton icon={isFile ? 'page' : 'clip'} label={isFile ? t.toText : t.toFile} onClick={toggle} />;
}

export function InputRow({ input }: { input: Input }): VNode {
  const { session } = useRequest();
  const canSwitch = input.id.startsWith('form:') && input.kind !== 'file';
  return (
    <div class="input-row">
      <div class="input-name" title={input.description}>
        <code>
          {input.label.split(wordStart).flatMap((word) => [word, <wbr />])}
          {input.required && <abbr title={t.required}>*</abbr>}
        </code>
        {input.schema && <span class="muted clipped">{typeLabel(input.schema)}</span>}
      </div>
      <div class="input-line">
        <div class="input-values">
          {takesFiles(input, session.draft.value) ? (
            <FilePicker
              input={input}
              isSeveral={input.kind !== 'file' || input.schema?.items !== undefined}
            />
          ) : (
            <Values input={input} />
          )}
        </div>
        {canSwitch && <FileSwitch id={input.id} />}
      </div>
    </div>
  );
}

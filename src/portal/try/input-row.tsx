import type { VNode } from 'preact';
import { typeLabel } from '../../openapi/schema/schema-label.js';
import { strings } from '../state/language.js';
import { IconButton } from '../ui/buttons.js';
import { Icon } from '../ui/icon.js';
import { FilePicker, type InputProps } from './file-picker.js';
import { shownTexts, takesFiles } from './request/inputs.js';

const t = strings({
  add: ['Add a value', '添加一个值'],
  remove: ['Remove this value', '删除此值'],
  toFile: ['Switch to a file', '改为文件'],
  toText: ['Switch to text', '改为文本'],
  required: ['required', '必填'],
});

/** Where a long name may wrap. */
const wordStart = /(?<=[a-z])(?=[A-Z])|(?<=[._])/;

interface ValueProps extends Omit<InputProps, 'session'> {
  label: string;
  text: string;
  onChange: (text: string) => void;
}

function Value({ input, label, text, isMissing, onChange }: ValueProps): VNode {
  const { kind, options, example, hint, required, schema } = input;
  const common = {
    'aria-label': label,
    'aria-required': required,
    'aria-invalid': isMissing,
    value: text,
    onInput: (event: Event) => onChange((event.currentTarget as HTMLInputElement).value),
  };
  const typed = {
    ...common,
    // In an input that needs a value, the example would look like one.
    placeholder: hint ?? (isMissing ? undefined : example[0]),
    autocomplete: 'off',
    autocapitalize: 'off' as const,
    spellcheck: false,
  };
  if (kind === 'json') return <textarea {...typed} class="input" rows={2} />;
  if (!options) return <input {...typed} class={schema?.format === 'password' ? 'input secret' : 'input'} />;
  return (
    <span class="select">
      <select {...common}>
        {[...new Set(['', ...options, text])].map((option) => (
          <option key={option} value={option}>
            {option || '—'}
          </option>
        ))}
      </select>
      <Icon name="selector" />
    </span>
  );
}

function Values({ input, session, isMissing }: InputProps): VNode {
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
            text={text}
            isMissing={isMissing}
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

export function FileSwitch({ input: { id }, session }: InputProps): VNode {
  const { asFiles } = session.draft.value;
  const isFile = asFiles.includes(id);
  function toggle(): void {
    if (isFile) session.setFiles(id, []);
    session.edit({ asFiles: isFile ? asFiles.filter((other) => other !== id) : [...asFiles, id] });
  }
  return <IconButton icon={isFile ? 'page' : 'clip'} label={isFile ? t.toText : t.toFile} onClick={toggle} />;
}

export function InputRow(props: InputProps): VNode {
  const { input, session } = props;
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
            <FilePicker {...props} isSeveral={input.kind !== 'file' || input.schema?.items !== undefined} />
          ) : (
            <Values {...props} />
          )}
        </div>
        {canSwitch && <FileSwitch {...props} />}
      </div>
    </div>
  );
}

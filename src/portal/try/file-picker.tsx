import type { VNode } from 'preact';
import { sizeText } from '../reply/measures.js';
import { strings } from '../state/language.js';
import { IconButton } from '../ui/buttons.js';
import { Icon } from '../ui/icon.js';
import { useRequest } from './request-context.js';
import type { Input } from './request/inputs.js';

const t = strings({
  one: ['Choose or drop a file', '选择或拖入文件'],
  several: ['Choose or drop files', '选择或拖入多个文件'],
  remove: ['Remove this file', '移除此文件'],
});

export function FilePicker({
  input: { id, label },
  isSeveral,
}: {
  input: Input;
  isSeveral?: boolean;
}): VNode {
  const { session, marked } = useRequest();
  const files = session.files.value[id] ?? [];
  const set = (next: File[]): void => session.setFiles(id, next, label);

  function add(picker: HTMLInputElement): void {
    const picked = [...(picker.files ?? [])];
    if (picked.length > 0) set(isSeveral ? [...files, ...picked] : picked);
    // The list below is what counts; emptied, the picker reports the same file when it is chosen again.
    picker.value = '';
  }

  return (
    <>
      <label class="file-picker" data-missing={marked.includes(id) || undefined}>
        <Icon name="clip" />
        {isSeveral ? t.several : t.one}
        <input
          type="file"
          aria-label={label}
          title=""
          multiple={isSeveral}
          onChange={(event) => add(event.currentTarget)}
        />
      </label>
      {files.map((file, index) => (
        <div key={index} class="input-line chosen-file">
          <span class="clipped">{file.name}</span>
          <span class="muted">{sizeText(file.size)}</span>
          <IconButton icon="close" label={t.remove} onClick={() => set(files.toSpliced(index, 1))} />
        </div>
      ))}
    </>
  );
}

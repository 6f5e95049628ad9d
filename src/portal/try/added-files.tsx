import type { VNode } from 'preact';
import { strings } from '../state/language.js';
import { IconButton, TextButton } from '../ui/buttons.js';
import { TextInput } from '../ui/controls.js';
import { FilePicker } from './file-picker.js';
import { useRequest } from './request-context.js';
import { addedFileInputs } from './request/form.js';

const t = strings({
  add: ['Add a file', '添加文件'],
  name: ['Name of the file’s field', '文件字段名'],
  remove: ['Remove this field', '删除此字段'],
});

/** File fields that the document does not list. */
export function AddedFiles(): VNode {
  const { session } = useRequest();
  const draft = session.draft.value;
  const setName = (id: string, name: string): void =>
    session.edit({ addedFiles: { ...draft.addedFiles, [id]: name } });
  function remove(id: string): void {
    session.setFiles(id, []);
    session.edit({
      addedFiles: Object.fromEntries(Object.entries(draft.addedFiles!).filter(([other]) => other !== id)),
    });
  }
  return (
    <>
      {addedFileInputs(draft).map((input) => (
        <div key={input.id} class="input-row">
          <TextInput label={t.name} value={input.label} onChange={(name) => setName(input.id, name)} />
          <div class="input-line">
            <div class="input-values">
              <FilePicker isSeveral input={input} />
            </div>
            <IconButton icon="close" label={t.remove} onClick={() => remove(input.id)} />
          </div>
        </div>
      ))}
      <TextButton icon="plus" label={t.add} onClick={() => setName(`file:${Date.now()}`, 'file')} />
    </>
  );
}

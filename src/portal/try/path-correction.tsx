import type { VNode } from 'preact';
import { cleanPathKey } from '../../openapi/path-key.js';
import { strings } from '../state/language.js';
import { TextButton } from '../ui/buttons.js';
import { TextField } from '../ui/controls.js';
import { useRequest } from './request-context.js';

const t = strings({
  correct: ['Correct the path', '修改路径'],
  undo: ['Back to the documented path', '恢复文档中的路径'],
  label: ['Corrected path', '修改后的路径'],
  use: [(path: string) => `Use ${path}`, (path) => `改用 ${path}`],
});

/** For a reader who knows better than the hub where an operation is. */
export function PathCorrection(): VNode {
  const { form, session } = useRequest();
  const { basePath, path: ownPath, address } = form.operation;
  const { path } = session.draft.value;
  const set = (next?: string): void => session.edit({ path: next });
  const others = address?.doubt?.others.map((other) => cleanPathKey(other).path) ?? [];
  return (
    <div class="path-correction row">
      <TextButton
        label={path === undefined ? t.correct : t.undo}
        onClick={() => set(path === undefined ? basePath + ownPath : undefined)}
      />
      {others.map((other) => (
        <TextButton key={other} label={t.use(other)} onClick={() => set(other)} />
      ))}
      {path !== undefined && <TextField label={t.label} value={path} onChange={set} />}
    </div>
  );
}

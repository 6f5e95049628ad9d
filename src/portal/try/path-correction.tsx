import type { VNode } from 'preact';
import type { Operation } from '../../openapi/model/model-types.js';
import { cleanPathKey } from '../../openapi/path-key.js';
import { strings } from '../state/language.js';
import { TextField } from '../ui/controls.js';
import type { Session } from './session.js';

const t = strings({
  correct: ['Correct the path', '修改路径'],
  undo: ['Back to the documented path', '恢复文档中的路径'],
  label: ['Corrected path', '修改后的路径'],
  use: [(path: string) => `Use ${path}`, (path) => `改用 ${path}`],
});

/** For a reader who knows better than the hub where an operation is. */
export function PathCorrection({ operation, session }: { operation: Operation; session: Session }): VNode {
  const { path } = session.draft.value;
  const set = (next?: string): void => session.edit({ path: next });
  const others = operation.address?.doubt?.others.map((other) => cleanPathKey(other).path) ?? [];
  return (
    <div class="path-correction">
      <button
        type="button"
        class="text-button"
        onClick={() => set(path === undefined ? operation.basePath + operation.path : undefined)}
      >
        {path === undefined ? t.correct : t.undo}
      </button>
      {others.map((other) => (
        <button key={other} type="button" class="text-button" onClick={() => set(other)}>
          {t.use(other)}
        </button>
      ))}
      {path !== undefined && <TextField label={t.label} value={path} onChange={set} />}
    </div>
  );
}

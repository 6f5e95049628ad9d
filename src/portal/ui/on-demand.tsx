import type { FunctionComponent, VNode } from 'preact';
import { LoadFailure } from '../reader/load-failure.js';
import { checkReader } from '../reader/session.js';
import { strings } from '../state/language.js';
import { Boundary } from './boundary.js';
import { Loading } from './states.js';
import { useLoaded } from './use-loaded.js';

const t = strings({
  failed: [
    'The hub did not give this part of the portal. It may be down, or have been upgraded.',
    '文档中心未返回门户的这一部分，可能已停止或已升级。',
  ],
});

/** A browser remembers a failed import, and after an upgrade the old assets are gone: only a reload helps. */
export const CodeFailure = (): VNode => <LoadFailure message={t.failed} />;

/** A component whose code is fetched when it is first shown, or earlier through `preload`. */
export function onDemand<P extends object>(
  load: () => Promise<FunctionComponent<P>>,
  Placeholder: FunctionComponent<P> = Loading,
  Failed: FunctionComponent<P> = CodeFailure,
): FunctionComponent<P> & { preload(): void } {
  let Component: FunctionComponent<P> | undefined;
  const fetchCode = async (): Promise<unknown> =>
    (Component ??= await load().catch(async (error: unknown) => {
      // A failed import does not tell its status, so the hub is asked whether the login has ended.
      await checkReader();
      throw error;
    }));
  const OnDemand: FunctionComponent<P> = (props) => {
    const { error } = useLoaded(load, fetchCode);
    if (Component)
      return (
        <Boundary>
          <Component {...props} />
        </Boundary>
      );
    return error ? <Failed {...props} /> : <Placeholder {...props} />;
  };
  // A failure is shown when the component is.
  return Object.assign(OnDemand, { preload: () => void fetchCode().catch(() => {}) });
}

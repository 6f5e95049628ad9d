import type { FunctionComponent } from 'preact';
import { Boundary } from './boundary.js';
import { Failure, Loading } from './states.js';
import { useLoaded } from './use-loaded.js';

/** A component whose code is fetched when it is first shown, or earlier through `preload`. */
export function onDemand<P extends object>(
  load: () => Promise<FunctionComponent<P>>,
  Placeholder: FunctionComponent<P> = Loading,
): FunctionComponent<P> & { preload(): void } {
  let Component: FunctionComponent<P> | undefined;
  const fetchCode = async (): Promise<unknown> => (Component ??= await load());
  const OnDemand: FunctionComponent<P> = (props) => {
    const { error } = useLoaded(load, fetchCode);
    if (Component)
      return (
        <Boundary>
          <Component {...props} />
        </Boundary>
      );
    // A browser remembers a failed import, and after an upgrade the old assets are gone: only a reload helps.
    return error ? <Failure message={error} retry={() => location.reload()} /> : <Placeholder {...props} />;
  };
  // A failure is shown when the component is.
  return Object.assign(OnDemand, { preload: () => void fetchCode().catch(() => {}) });
}

import type { FunctionComponent } from 'preact';
import { Failure, Loading } from './states.js';
import { useLoaded } from './use-loaded.js';

/** A component whose code is fetched when it is first shown. */
export function onDemand<P extends object>(
  load: () => Promise<FunctionComponent<P>>,
  Placeholder: FunctionComponent<P> = Loading,
): FunctionComponent<P> {
  let Component: FunctionComponent<P> | undefined;
  return function OnDemand(props) {
    const { error } = useLoaded(load, async () => (Component ??= await load()));
    if (Component) return <Component {...props} />;
    // A browser remembers a failed import, and after an upgrade the old assets are gone: only a reload helps.
    return error ? <Failure message={error} retry={() => location.reload()} /> : <Placeholder {...props} />;
  };
}

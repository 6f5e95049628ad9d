import type { ComponentChildren, VNode } from 'preact';
import { useErrorBoundary } from 'preact/hooks';
import { messageOf } from '../../core/errors.js';
import { Failure } from './states.js';

/** Shows a part's failure in its place, and leaves the rest of the page working. */
export function Boundary({ children }: { children: ComponentChildren }): VNode {
  // Preact calls this as a method, which `reportError` itself refuses.
  const [error, retry] = useErrorBoundary((thrown) => reportError(thrown)) as [unknown, () => void];
  return error ? <Failure message={messageOf(error)} retry={retry} /> : <>{children}</>;
}

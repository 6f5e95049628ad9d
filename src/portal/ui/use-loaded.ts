import { useEffect, useState } from 'preact/hooks';
import { messageOf } from '../../core/errors.js';

/** While the work is under way there is neither a value nor an error. */
export interface Loaded<T> {
  value?: T;
  error?: string;
  retry: () => void;
}

/** Runs `load` again whenever `key` changes, and never gives the result for an earlier key. */
export function useLoaded<T>(key: unknown, load: (signal: AbortSignal) => Promise<T>): Loaded<T> {
  const [attempt, setAttempt] = useState(0);
  const [outcome, setOutcome] = useState<{ key: unknown; attempt: number; value?: T; error?: string }>();
  useEffect(() => {
    const controller = new AbortController();
    const settle = (result: { value?: T; error?: string }): void => {
      if (!controller.signal.aborted) setOutcome({ key, attempt, ...result });
    };
    load(controller.signal).then(
      (value) => settle({ value }),
      (error: unknown) => settle({ error: messageOf(error) }),
    );
    return () => controller.abort();
  }, [key, attempt]);
  const current = outcome?.key === key && outcome?.attempt === attempt ? outcome : undefined;
  return { value: current?.value, error: current?.error, retry: () => setAttempt(attempt + 1) };
}

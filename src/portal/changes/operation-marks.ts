import { computed } from '@preact/signals';
import type { Change } from '../../openapi/diff/change.js';
import { currentEntry, services } from '../hub/services.js';
import { keyOf, loadComparison, outcomeOf } from './comparisons.js';
import { unseen, type Mark } from './unseen.js';

export const currentUnseen = computed(() => unseen.value.get(currentEntry.value?.id ?? ''));

const currentComparison = computed(() => currentUnseen.value && outcomeOf(currentUnseen.value).comparison);

/** By key, the operations of the service in view that differ from the version that the reader last saw. */
export const operationMarks = computed(() => {
  const { added = [], changed = [], changes = [] } = currentComparison.value ?? {};
  const marks = new Map<string | undefined, { mark: Mark; changes: Change[] }>();
  for (const key of changed) marks.set(key, { mark: 'changed', changes: [] });
  for (const change of changes) {
    const marked = marks.get(change.operation);
    marked?.changes.push(change);
    if (marked && change.verdict === 'breaking') marked.mark = 'breaking';
  }
  for (const key of added) marks.set(key, { mark: 'new', changes: [] });
  return marks;
});

export function watchMarks(): void {
  const load = (): void => void (currentUnseen.peek() && loadComparison(currentUnseen.peek()!));
  computed(
    () => currentUnseen.value && `${currentUnseen.value.entry.id} ${keyOf(currentUnseen.value)}`,
  ).subscribe(load);
  // A comparison that failed is tried again with the next poll.
  services.subscribe(load);
}

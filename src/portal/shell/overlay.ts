import { signal } from '@preact/signals';
import { place } from '../state/place.js';

/** What covers the page, if anything. `menu` is the sidebar on a narrow screen. */
export const overlay = signal<'search' | 'authorize' | 'export' | 'agents' | 'menu'>();

export function closeOverlay(): void {
  overlay.value = undefined;
}

place.subscribe(closeOverlay);

addEventListener('keydown', (event) => {
  if (event.key === 'Escape' && overlay.value === 'menu') closeOverlay();
  if (!(event.ctrlKey || event.metaKey) || event.key.toLowerCase() !== 'k') return;
  event.preventDefault();
  overlay.value = overlay.value === 'search' ? undefined : 'search';
});

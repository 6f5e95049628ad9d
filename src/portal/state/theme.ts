import { computed, effect, signal } from '@preact/signals';
import { stored } from './stored.js';

const darkQuery = matchMedia('(prefers-color-scheme: dark)');
const systemIsDark = signal(darkQuery.matches);
darkQuery.addEventListener('change', () => (systemIsDark.value = darkQuery.matches));

const choice = stored<'light' | 'dark' | 'system'>('theme', 'system');

export const isDark = computed(() =>
  choice.value === 'system' ? systemIsDark.value : choice.value === 'dark',
);

/** Choosing what the system already has goes back to following it. */
export function toggleTheme(): void {
  const other = isDark.value ? 'light' : 'dark';
  choice.value = isDark.value === systemIsDark.value ? other : 'system';
}

effect(() => {
  document.documentElement.dataset.theme = isDark.value ? 'dark' : 'light';
});

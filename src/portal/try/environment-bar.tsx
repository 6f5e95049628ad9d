import type { VNode } from 'preact';
import { chosenEnvironment, environmentName, gateways, publicUrl } from '../hub/gateways.js';
import { strings } from '../state/language.js';
import { Select } from '../ui/controls.js';
import './environment-bar.css';

const t = strings({
  label: ['Environment', '环境'],
  default: ['Default', '默认'],
});

/** Chooses the gateway that calls go to, and shows it. There is none unless environments are configured. */
export function EnvironmentBar({
  onChange,
  isOff,
}: {
  onChange?: (name: string) => void;
  isOff?: boolean;
}): VNode | null {
  const names = gateways.value?.environments.map(({ name }) => name) ?? [];
  if (names.length === 0) return null;
  function choose(name: string): void {
    onChange?.(name);
    chosenEnvironment.value = name;
  }
  return (
    <div class={`environment-bar ${environmentName.value && 'warning'}`} inert={isOff}>
      <span aria-hidden="true">{t.label}</span>
      <Select
        label={t.label}
        value={environmentName.value}
        options={['', ...names].map((name) => [name, name || t.default])}
        onChange={choose}
      />
      <code class="clipped">{publicUrl('').slice(0, -1)}</code>
    </div>
  );
}

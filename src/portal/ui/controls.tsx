import type { ComponentChildren, VNode } from 'preact';
import { Icon } from './icon.js';

interface ControlProps<T> {
  label: string;
  value: T;
  onChange: (value: T) => void;
}

export function Checkbox({ label, value, onChange }: ControlProps<boolean>): VNode {
  return (
    <label class="checkbox">
      <input type="checkbox" checked={value} onChange={(event) => onChange(event.currentTarget.checked)} />
      {label}
    </label>
  );
}

interface SelectProps<T> extends ControlProps<T> {
  options: readonly (readonly [value: T, text: string])[];
  /** Renders it without a box, for use in a heading. */
  quiet?: boolean;
}

export function Select<T extends string>({
  label,
  options,
  onChange,
  quiet,
  ...rest
}: SelectProps<T>): VNode {
  return (
    <span class={quiet ? 'select quiet' : 'select'}>
      <select {...rest} aria-label={label} onChange={(event) => onChange(event.currentTarget.value as T)}>
        {options.map(([option, text]) => (
          <option key={option} value={option}>
            {text}
          </option>
        ))}
      </select>
      <Icon name="selector" />
    </span>
  );
}

interface TextInputProps extends ControlProps<string> {
  placeholder?: string;
  isSecret?: boolean;
  isInvalid?: boolean;
  /** The id of a `datalist` of suggestions. */
  list?: string;
}

export function TextInput({ label, value, onChange, isSecret, isInvalid, ...rest }: TextInputProps): VNode {
  return (
    <input
      {...rest}
      type="text"
      class={isSecret ? 'input secret' : 'input'}
      aria-label={label}
      aria-invalid={isInvalid}
      autocomplete="off"
      autocapitalize="off"
      spellcheck={false}
      value={value}
      onInput={(event) => onChange(event.currentTarget.value)}
    />
  );
}

/** A text input under its visible label. */
export function TextField(props: TextInputProps): VNode {
  return (
    <Labelled label={props.label}>
      <TextInput {...props} />
    </Labelled>
  );
}

export function Labelled({ label, children }: { label: string; children: ComponentChildren }): VNode {
  return (
    <label class="labelled">
      <span>{label}</span>
      {children}
    </label>
  );
}

export function FilterInput({ label, value, onChange }: ControlProps<string>): VNode {
  return (
    <span class="filter-input bar">
      <Icon name="filter" />
      <input
        class="input"
        type="search"
        aria-label={label}
        placeholder={label}
        value={value}
        onInput={(event) => onChange(event.currentTarget.value)}
      />
    </span>
  );
}

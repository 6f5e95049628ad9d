import type { VNode } from 'preact';
import { useEffect, useState } from 'preact/hooks';
import { messageOf } from '../../core/errors.js';
import { strings } from '../state/language.js';
import { onFirstClick } from '../try/first-click.js';
import { Icon, type IconName } from './icon.js';

const t = strings({
  copy: ['Copy', '复制'],
  copied: ['Copied', '已复制'],
  failed: [(reason: string) => `Not copied. ${reason}`, (reason) => `复制失败。${reason}`],
});

interface IconButtonProps {
  icon: IconName;
  label: string;
  onClick: () => void;
}

export function IconButton({ icon, label, onClick }: IconButtonProps): VNode {
  // When a row is removed, the next row's button moves under the pointer.
  const click = icon === 'close' ? onFirstClick(onClick) : onClick;
  return (
    <button type="button" class="icon-button" aria-label={label} title={label} onClick={click}>
      <Icon name={icon} />
    </button>
  );
}

export function TextButton({
  icon,
  label,
  onClick,
}: Omit<IconButtonProps, 'icon'> & { icon?: IconName }): VNode {
  return (
    <button type="button" class="text-button" onClick={onFirstClick(onClick)}>
      {icon && <Icon name={icon} />}
      {label}
    </button>
  );
}

export function Button({
  icon,
  label,
  ...rest
}: IconButtonProps & { disabled?: boolean; class?: string }): VNode {
  return (
    <button type="button" class="button" {...rest}>
      <Icon name={icon} />
      <span>{label}</span>
    </button>
  );
}

/** Browsers keep `navigator.clipboard` from plain HTTP pages, which is how most intranets serve this one. */
async function copyText(text: string): Promise<void> {
  if (isSecureContext) return navigator.clipboard.writeText(text);
  const fill = (event: ClipboardEvent): void => {
    event.clipboardData?.setData('text/plain', text);
    event.preventDefault();
  };
  document.addEventListener('copy', fill, { once: true });
  document.execCommand('copy');
}

interface CopyButtonProps {
  text: () => string | Promise<string>;
  label?: string;
  icon?: IconName;
  /** Shows the label beside the icon. */
  isLabelled?: boolean;
}

export function CopyButton({ text, label = t.copy, icon = 'copy', isLabelled }: CopyButtonProps): VNode {
  const [outcome, setOutcome] = useState<{ error?: string }>();
  useEffect(() => {
    if (!outcome) return;
    const timer = setTimeout(() => setOutcome(undefined), outcome.error ? 6000 : 1500);
    return () => clearTimeout(timer);
  }, [outcome]);
  async function copy(): Promise<void> {
    try {
      await copyText(await text());
      setOutcome({});
    } catch (error) {
      setOutcome({ error: messageOf(error) });
    }
  }
  const [shownIcon, shownLabel]: [IconName, string] = outcome?.error
    ? ['alert', t.failed(outcome.error)]
    : outcome
      ? ['check', t.copied]
      : [icon, label];
  const Shown = isLabelled ? TextButton : IconButton;
  return <Shown icon={shownIcon} label={shownLabel} onClick={() => void copy()} />;
}

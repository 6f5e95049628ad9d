import type { VNode } from 'preact';
import { useEffect, useState } from 'preact/hooks';
import { strings } from '../state/language.js';
import { Icon, type IconName } from './icon.js';

const t = strings({ copy: ['Copy', '复制'], copied: ['Copied', '已复制'] });

interface IconButtonProps {
  icon: IconName;
  label: string;
  onClick: () => void;
}

export function IconButton({ icon, label, onClick }: IconButtonProps): VNode {
  return (
    <button type="button" class="icon-button" aria-label={label} title={label} onClick={onClick}>
      <Icon name={icon} />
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
}

export function CopyButton({ text, label = t.copy, icon = 'copy' }: CopyButtonProps): VNode {
  const [isCopied, setCopied] = useState(false);
  useEffect(() => {
    if (!isCopied) return;
    const timer = setTimeout(() => setCopied(false), 1500);
    return () => clearTimeout(timer);
  }, [isCopied]);
  async function copy(): Promise<void> {
    await copyText(await text());
    setCopied(true);
  }
  return (
    <IconButton
      icon={isCopied ? 'check' : icon}
      label={isCopied ? t.copied : label}
      onClick={() => void copy()}
    />
  );
}

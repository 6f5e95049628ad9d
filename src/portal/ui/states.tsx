import type { ComponentChildren, VNode } from 'preact';
import { strings } from '../state/language.js';
import { Icon, type IconName } from './icon.js';
import './states.css';

const t = strings({
  loading: ['Loading', '加载中'],
  failed: ['This could not be loaded', '加载失败'],
  retry: ['Try again', '重试'],
});

export function Loading(): VNode {
  return (
    <div class="loading" role="status" aria-label={t.loading}>
      <span />
      <span />
      <span />
    </div>
  );
}

interface EmptyProps {
  icon: IconName;
  title: string;
  children?: ComponentChildren;
}

export function Empty({ icon, title, children }: EmptyProps): VNode {
  return (
    <div class="empty">
      <span class="empty-icon card">
        <Icon name={icon} />
      </span>
      <h2>{title}</h2>
      {children}
    </div>
  );
}

interface FailureProps {
  title?: string;
  message: string;
  retry: () => void;
}

export function Failure({ title = t.failed, message, retry }: FailureProps): VNode {
  return (
    <Empty icon="alert" title={title}>
      <p role="alert">{message}</p>
      <button type="button" class="button" onClick={retry}>
        {t.retry}
      </button>
    </Empty>
  );
}

interface NoticeProps {
  tone: 'info' | 'success' | 'warning' | 'danger';
  children: ComponentChildren;
}

export function Notice({ tone, children }: NoticeProps): VNode {
  return (
    <div class={`notice ${tone}`} role={tone === 'danger' ? 'alert' : 'status'}>
      <Icon name={tone === 'success' ? 'check' : tone === 'info' ? 'info' : 'alert'} />
      <div>{children}</div>
    </div>
  );
}

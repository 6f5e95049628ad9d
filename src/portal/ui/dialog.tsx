import type { ComponentChildren, VNode } from 'preact';
import { useLayoutEffect, useRef } from 'preact/hooks';
import { strings } from '../state/language.js';
import { IconButton } from './buttons.js';
import './dialog.css';

const t = strings({ close: ['Close', '关闭'] });

interface DialogProps {
  title: string;
  onClose: () => void;
  children: ComponentChildren;
}

/** Open for as long as it is rendered. The browser holds the focus inside it and closes it on Escape. */
export function Modal({
  title,
  onClose,
  children,
  class: className,
}: DialogProps & { class: string }): VNode {
  const dialog = useRef<HTMLDialogElement>(null);
  useLayoutEffect(() => {
    const element = dialog.current!;
    element.showModal();
    // Closing gives the focus back to whatever opened it.
    return () => element.close();
  }, []);
  return (
    <dialog
      ref={dialog}
      class={className}
      aria-label={title}
      onCancel={onClose}
      // The second half of a double click on what opened the dialog lands on its backdrop.
      onMouseDown={(event) => event.target === dialog.current && event.detail <= 1 && onClose()}
    >
      {children}
    </dialog>
  );
}

export function Dialog({
  title,
  onClose,
  children,
  footer,
}: DialogProps & { footer?: ComponentChildren }): VNode {
  return (
    <Modal class="dialog" title={title} onClose={onClose}>
      <div class="dialog-head bar">
        <h2>{title}</h2>
        <IconButton icon="close" label={t.close} onClick={onClose} />
      </div>
      <div class="dialog-body stack">{children}</div>
      {footer && <div class="dialog-foot bar">{footer}</div>}
    </Modal>
  );
}

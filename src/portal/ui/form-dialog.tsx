import type { ComponentProps, VNode } from 'preact';
import { useLayoutEffect, useRef } from 'preact/hooks';
import { Dialog } from './dialog.js';

type FormDialogProps = ComponentProps<typeof Dialog> & { action: string; onSubmit: () => void };

/** A dialog with one action, which Enter does too. So the focus starts on its first input, and not on Close. */
export function FormDialog({ action, onSubmit, children, ...dialog }: FormDialogProps): VNode {
  const form = useRef<HTMLFormElement>(null);
  useLayoutEffect(() => form.current!.querySelector('input')?.focus(), []);
  function submit(event: Event): void {
    event.preventDefault();
    onSubmit();
    dialog.onClose();
  }
  const footer = (
    <button form="dialog-form" class="button primary">
      {action}
    </button>
  );
  return (
    <Dialog {...dialog} footer={footer}>
      <form ref={form} id="dialog-form" class="stack" onSubmit={submit}>
        {children}
      </form>
    </Dialog>
  );
}

import { defaultKeymap, history, historyKeymap } from '@codemirror/commands';
import { json } from '@codemirror/lang-json';
import { bracketMatching, HighlightStyle, indentOnInput, syntaxHighlighting } from '@codemirror/language';
import { Annotation } from '@codemirror/state';
import { EditorView, keymap } from '@codemirror/view';
import { tags } from '@lezer/highlight';
import type { VNode } from 'preact';
import { useLayoutEffect, useRef } from 'preact/hooks';

export interface EditorProps {
  label: string;
  text: string;
  isJson: boolean;
  onChange: (text: string) => void;
}

const fromOutside = Annotation.define<boolean>();

const common = [
  history(),
  // Ctrl-Enter sends the request.
  keymap.of([...defaultKeymap.filter(({ key }) => key !== 'Mod-Enter'), ...historyKeymap]),
  EditorView.lineWrapping,
  EditorView.theme({
    '&': { maxHeight: '340px' },
    '&.cm-focused': { outline: 'none' },
    '.cm-scroller': { font: 'inherit', scrollbarWidth: 'thin' },
    '.cm-content': { minHeight: '60px', padding: '10px 0', caretColor: 'var(--text)' },
    '.cm-line': { padding: '0 12px' },
  }),
];

const forJson = [
  json(),
  indentOnInput(),
  bracketMatching(),
  syntaxHighlighting(
    HighlightStyle.define([
      { tag: tags.string, color: 'var(--green)' },
      { tag: tags.number, color: 'var(--blue)' },
      { tag: [tags.bool, tags.null], color: 'var(--violet)' },
    ]),
  ),
];

export function BodyEditor({ label, text, isJson, onChange }: EditorProps): VNode {
  const host = useRef<HTMLDivElement>(null);
  const view = useRef<EditorView>(null);
  const notify = useRef(onChange);
  notify.current = onChange;

  useLayoutEffect(() => {
    // In a shadow root CodeMirror adopts its styles. Elsewhere it writes a <style>, which the page's policy forbids.
    const root = host.current!.shadowRoot ?? host.current!.attachShadow({ mode: 'open' });
    const listener = EditorView.updateListener.of(({ docChanged, transactions, state }) => {
      if (docChanged && !transactions.some((each) => each.annotation(fromOutside)))
        notify.current(state.doc.toString());
    });
    const named = EditorView.contentAttributes.of({ 'aria-label': label, tabindex: '0' });
    const editor = new EditorView({
      root,
      parent: root,
      doc: text,
      extensions: [common, isJson ? forJson : [], listener, named],
    });
    view.current = editor;
    return () => editor.destroy();
  }, [label, isJson]);

  useLayoutEffect(() => {
    const { doc } = view.current!.state;
    if (doc.toString() === text) return;
    view.current!.dispatch({
      changes: { from: 0, to: doc.length, insert: text },
      annotations: fromOutside.of(true),
    });
  }, [text]);

  return <div ref={host} class="body-editor" />;
}

import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import type { ExportFormatInfo } from '../../hub/api/export.js';
import { gatewayRoot } from '../gateway/address.js';
import { hubJson } from '../gateway/hub-client.js';
import { currentEntry, services } from '../gateway/services.js';
import { language, strings } from '../state/language.js';
import { Labelled, Select } from '../ui/controls.js';
import { Dialog } from '../ui/dialog.js';
import { Icon } from '../ui/icon.js';
import { Failure, Loading, Notice } from '../ui/states.js';
import { useLoaded } from '../ui/use-loaded.js';
import { FormatChoice } from './format-choice.js';
import { useExport, type ExportState } from './use-export.js';
import './export.css';

const t = strings({
  title: ['Export documentation', '导出文档'],
  content: ['Content', '导出范围'],
  all: ['All services', '全部服务'],
  start: ['Export', '导出'],
  cancel: ['Cancel', '取消'],
  progress: ['Progress', '进度'],
  saved: [(name: string) => `Saved ${name}`, (name) => `已保存 ${name}`],
  skipped: [
    (names: string[]) => `Left out, for lack of a document: ${names.join(', ')}`,
    (names) => `以下服务没有文档，未导出：${names.join('、')}`,
  ],
});

const ALL = '';

export function ExportDialog({ onClose }: { onClose: () => void }): VNode {
  const formats = useLoaded('formats', (signal) =>
    hubJson<ExportFormatInfo[]>('_gatefold/export/formats', { signal }),
  );
  const [service, setService] = useState(currentEntry.value?.id ?? ALL);
  const [format, setFormat] = useState('html');
  const { start, cancel, ...state } = useExport();
  const isRunning = state.progress !== undefined;
  const request = {
    format,
    service: service || undefined,
    baseUrl: gatewayRoot.href,
    language: language.value,
  };
  const listed = (services.value ?? []).map(({ id, name }) => [id, name] as const);

  const footer = (
    <>
      {isRunning && <progress class="export-progress" aria-label={t.progress} value={state.progress} />}
      <span class="export-saved" role="status">
        {state.saved && t.saved(state.saved.fileName)}
      </span>
      <button
        type="button"
        class={isRunning ? 'button' : 'button primary'}
        disabled={!formats.value}
        onClick={() => (isRunning ? cancel() : start(request))}
      >
        {!isRunning && <Icon name="download" />}
        {isRunning ? t.cancel : t.start}
      </button>
    </>
  );

  return (
    <Dialog title={t.title} onClose={onClose} footer={footer}>
      <Outcome {...state} />
      <Labelled label={t.content}>
        <Select label={t.content} value={service} options={[[ALL, t.all], ...listed]} onChange={setService} />
      </Labelled>
      {formats.value && <FormatChoice formats={formats.value} value={format} onChange={setFormat} />}
      {formats.error && <Failure message={formats.error} retry={formats.retry} />}
      {!formats.value && !formats.error && <Loading />}
    </Dialog>
  );
}

function Outcome({ error, saved }: ExportState): VNode | null {
  if (error) return <Notice tone="danger">{error}</Notice>;
  return saved?.skipped.length ? <Notice tone="warning">{t.skipped(saved.skipped)}</Notice> : null;
}

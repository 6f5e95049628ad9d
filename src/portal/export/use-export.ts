import { useEffect, useRef, useState } from 'preact/hooks';
import { messageOf } from '../../core/errors.js';
import type { ExportRequest } from '../../web/api/export.js';
import { readExport, type ReceivedExport } from '../../web/api/read-export.js';
import { callHub } from '../hub/hub-client.js';

export interface ExportState {
  /** Set while an export runs. */
  progress?: number;
  saved?: Omit<ReceivedExport, 'content'>;
  error?: string;
}

interface ExportControl extends ExportState {
  start: (request: ExportRequest) => void;
  cancel: () => void;
}

/** Runs one export at a time and saves its file. Unmounting cancels it. */
export function useExport(): ExportControl {
  const [state, setState] = useState<ExportState>({});
  const running = useRef<AbortController>(undefined);
  useEffect(() => () => running.current?.abort(), []);

  async function run(request: ExportRequest): Promise<void> {
    const { signal } = (running.current = new AbortController());
    setState({ progress: 0 });
    try {
      const response = await callHub('_gatefold/export', {
        method: 'POST',
        headers: { 'content-type': 'application/json' },
        body: JSON.stringify(request),
        signal,
      });
      const { content, ...saved } = await readExport(response, (progress) => setState({ progress }));
      save(content, saved.fileName);
      setState({ saved });
    } catch (error) {
      setState(signal.aborted ? {} : { error: messageOf(error) });
    }
  }

  return { ...state, start: (request) => void run(request), cancel: () => running.current?.abort() };
}

function save(content: Blob, fileName: string): void {
  const href = URL.createObjectURL(content);
  Object.assign(document.createElement('a'), { href, download: fileName }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}

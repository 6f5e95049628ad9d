import type { ExportedFileInfo, ExportEvent } from './export.js';

export interface ReceivedExport extends ExportedFileInfo {
  content: Blob;
}

const NEWLINE = 0x0a;
const CUT_SHORT = 'The connection ended before the export did.';

/** Reads the reply to `POST /_gatefold/export`. Throws if the export fails or is cut short. */
export async function readExport(
  response: Response,
  onProgress: (progress: number) => void,
): Promise<ReceivedExport> {
  const reader = (response.body as ReadableStream<Uint8Array<ArrayBuffer>>).getReader();
  let pending = new Uint8Array();

  async function nextEvent(): Promise<ExportEvent> {
    while (!pending.includes(NEWLINE)) {
      const { value } = await reader.read();
      if (!value) throw new Error(CUT_SHORT);
      pending = new Uint8Array(await new Blob([pending, value]).arrayBuffer());
    }
    const line = pending.subarray(0, pending.indexOf(NEWLINE));
    pending = pending.subarray(line.length + 1);
    return JSON.parse(new TextDecoder().decode(line)) as ExportEvent;
  }

  let event = await nextEvent();
  for (; 'progress' in event; event = await nextEvent()) onProgress(event.progress);
  if ('error' in event) throw new Error(event.error);

  const chunks = [pending];
  for (let read = await reader.read(); read.value; read = await reader.read()) chunks.push(read.value);
  const content = new Blob(chunks, { type: event.file.mediaType });
  if (content.size !== event.file.size) throw new Error(CUT_SHORT);
  return { ...event.file, content };
}

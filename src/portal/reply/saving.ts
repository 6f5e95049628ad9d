import { BINARY_TYPE } from '../../openapi/model/media-type.js';
import type { Reply } from './receive.js';

const keepMillis = 60_000;

/** A blob URL has this page's origin, so the bytes get a type that no browser opens as a page. */
export function saveReply({ bytes, fileName }: Reply): void {
  const href = URL.createObjectURL(new Blob([bytes], { type: BINARY_TYPE }));
  Object.assign(document.createElement('a'), { href, download: fileName }).click();
  setTimeout(() => URL.revokeObjectURL(href), keepMillis);
}

/** Unlike a blob URL, a data URL has no origin: an SVG that is opened in a tab of its own can reach nothing. */
export function dataUrlOf(bytes: Blob, type: string): Promise<string> {
  return new Promise((resolve, reject) => {
    const reader = new FileReader();
    reader.onload = () => resolve(reader.result as string);
    reader.onerror = () => reject(reader.error!);
    reader.readAsDataURL(new Blob([bytes], { type }));
  });
}

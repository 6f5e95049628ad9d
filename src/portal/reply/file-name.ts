import { decodeByteString, parameterOf } from './decoding.js';

const unescaped = (text: string, escape: RegExp): string =>
  text.replace(escape, (_, hex: string) => String.fromCharCode(parseInt(hex, 16)));

const percentDecoded = (text: string, charset?: string): string =>
  decodeByteString(unescaped(text, /%([\da-f]{2})/gi), charset);

/** RFC 2047, which Spring writes beside `filename*`, and older Java code in its place. */
function encodedWord(text: string): string | undefined {
  const [, charset, quoted, base64] =
    /^=\?([\w-]+)\?(?:Q\?(.*)|B\?((?:[a-z\d+/]{4})*(?:[a-z\d+/]{2}==|[a-z\d+/]{3}=)?))\?=$/i.exec(text) ?? [];
  if (charset === undefined) return undefined;
  return decodeByteString(
    base64 === undefined ? unescaped(quoted!.replaceAll('_', ' '), /=([\da-f]{2})/gi) : atob(base64),
    charset,
  );
}

function declaredName(disposition: string): string | undefined {
  const [, charset, extended] =
    /^(?:([\w-]*)'[\w-]*')?(.+)$/.exec(parameterOf(disposition, 'filename*') ?? '') ?? [];
  if (extended) return percentDecoded(extended, charset || undefined);
  const plain = parameterOf(disposition, 'filename');
  if (!plain) return undefined;
  // Java's URLEncoder, the usual way to a name that is not ASCII, writes a space as a plus.
  return (
    encodedWord(plain) ??
    percentDecoded(
      /%[89a-f][\da-f]/i.test(plain) && !plain.includes('%20') ? plain.replaceAll('+', ' ') : plain,
    )
  );
}

const extensions = new Map([
  ['text/plain', 'txt'],
  ['text/event-stream', 'txt'],
  ['image/svg+xml', 'svg'],
  ['application/vnd.ms-excel', 'xls'],
  ['application/vnd.openxmlformats-officedocument.spreadsheetml.sheet', 'xlsx'],
  ['application/vnd.openxmlformats-officedocument.wordprocessingml.document', 'docx'],
]);

function nameFromUrl(url: string, mediaType: string): string {
  const name = percentDecoded(url.split('?')[0]!.split('/').findLast(Boolean) ?? 'reply');
  const extension = extensions.get(mediaType) ?? /[/+]([a-z\d]{2,4})$/.exec(mediaType)?.[1];
  return extension && !/\.[a-z]\w{1,4}$/i.test(name) ? `${name}.${extension}` : name;
}

/** The name to save a reply under, without folders and without characters that hide or reorder others. */
export function fileNameOf(disposition: string, url: string, mediaType: string): string {
  const name = declaredName(disposition) ?? nameFromUrl(url, mediaType);
  return name.replace(/^.*[/\\]/s, '').replace(/[\p{Cc}\p{Bidi_Control}]/gu, '') || 'reply';
}

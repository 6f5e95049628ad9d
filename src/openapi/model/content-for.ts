import { essenceOf } from './media-type.js';
import type { Content } from './model-types.js';

/** The content that describes a body of this `Content-Type`: by its parameters too, by its type, or by a range. */
export function contentFor(contents: Content[], contentType: string): Content | undefined {
  const spelled = (type: string): string => type.toLowerCase().replace(/;\s*charset=[^;]*|[\s"]/g, '');
  const sent = essenceOf(contentType);
  return (
    contents.find(({ mediaType }) => spelled(mediaType) === spelled(contentType)) ??
    contents.find(({ mediaType }) => essenceOf(mediaType) === sent) ??
    contents.find(
      ({ mediaType }) => mediaType.includes('*') && sent.startsWith(essenceOf(mediaType).replace(/\*.*/, '')),
    )
  );
}

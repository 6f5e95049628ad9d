/** A document that cannot be used. The message gives the cause and reads well after the document's name and a colon. */
export class DocumentError extends Error {
  override name = 'DocumentError';
}

const hex = (character: string): string => character.charCodeAt(0).toString(16).padStart(2, '0');

/** Text from a document, a configuration or a server must not steer a terminal, or start a line of its own. */
export const printable = (text: string): string =>
  text.replace(/\p{Cc}/gu, (character) => `\\x${hex(character)}`);

/** The same for a text whose lines and tabs are its own, such as a stack trace. */
export const printableLines = (text: string): string => text.replace(/[^\P{Cc}\n\t]/gu, printable);

/** `JSON.stringify` leaves DEL and the C1 controls raw, and terminals act on those too. The value stays the same. */
export const printableJson = (json: string): string =>
  json.replace(/[\x7f-\x9f]/g, (character) => `\\u00${hex(character)}`);

import type { Span, Table } from '../manual/blocks.js';
import { TEXT_WIDTH } from './styles.js';

/** In twentieths of a point, as all of Word's lengths are. */
export const FIELD_INDENT = 200;
/** Of a letter in the tables' 9-point code font, which is the wider one. */
const LETTER = 110;
const MARGINS = 200;

/**
 * Word breaks a word that is wider than its column. So a column with long names takes the room that others
 * do not need, as far as their own longest words allow.
 */
export function columnWidths({ widths, head, rows }: Table): number[] {
  const all = head ? [{ depth: 0, cells: head }, ...rows] : rows;
  const columns = widths.map((share, index) => {
    const widthOf = (pattern: RegExp): number =>
      all.reduce((most, { depth, cells }) => {
        const indent = index === 0 ? depth * FIELD_INDENT : 0;
        return Math.max(most, MARGINS + indent + LETTER * longest(cells[index] ?? [], pattern));
      }, 0);
    const usual = (TEXT_WIDTH * share) / 100;
    // Text that wraps keeps at least half of its column, or else its rows would grow very tall.
    const needed = Math.max(widthOf(/[!-~]+/g), Math.min(widthOf(/.+/g), usual / 2));
    return { usual, needed };
  });
  const total = (amount: (column: (typeof columns)[number]) => number): number =>
    columns.reduce((sum, column) => sum + Math.max(0, amount(column)), 0);
  const [lacking, spare] = [
    total(({ usual, needed }) => needed - usual),
    total(({ usual, needed }) => usual - needed),
  ];
  const moved = Math.min(lacking, spare);
  return columns.map(({ usual, needed }) =>
    Math.floor(usual + (moved && ((needed - usual) * moved) / (needed > usual ? lacking : spare))),
  );
}

/** A Chinese character is as wide as two letters. */
function longest(spans: Span[], pattern: RegExp): number {
  const pieces =
    spans
      .map(({ text }) => text)
      .join('')
      .replace(/[^\0-\u2e7f]/g, '  ')
      .match(pattern) ?? [];
  return pieces.reduce((most, { length }) => Math.max(most, length), 0);
}

import { median } from './rounds.js';

export const atLeast = (limit) => ({ text: `at least ${limit}`, holds: (value) => value >= limit });
export const atMost = (limit) => ({ text: `at most ${limit}`, holds: (value) => value <= limit });
export const below = (limit) => ({ text: `below ${limit}`, holds: (value) => value < limit });

const rounded = (value) =>
  Math.abs(value) >= 100
    ? Math.round(value).toLocaleString('en')
    : value.toFixed(Math.abs(value) >= 10 ? 1 : 2);

function cellsOf([label, values, target]) {
  const middle = median(values);
  const spread = `(${rounded(Math.min(...values))} to ${rounded(Math.max(...values))})`;
  const verdict = target ? `${target.text}: ${target.holds(middle) ? 'met' : 'MISSED'}` : '';
  return { label, figure: rounded(middle), spread, verdict };
}

/** Each row is a label, the values of all rounds, and perhaps a target for their median. */
export function formatRows(rows) {
  const table = rows.map(cellsOf);
  const width = (column) => Math.max(...table.map((cells) => cells[column].length));
  const lineOf = ({ label, figure, spread, verdict }) =>
    [
      '',
      label.padEnd(width('label')),
      figure.padStart(width('figure')),
      spread.padEnd(width('spread')),
      verdict,
    ]
      .join('  ')
      .trimEnd();
  return table.map(lineOf).join('\n');
}

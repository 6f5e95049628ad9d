import { figures, median, ratios } from './rounds.js';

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

/** The rows of one figure: ours and, if it ran, the baseline's. `targets` are for our `own` and for the `ratio`. */
export function besideBaseline(results, field, label, targets = {}) {
  const rows = [[`${label}, gatefold`, figures(results, 'gatefold', field), targets.own]];
  if (!results[0].baseline) return rows;
  rows.push([`${label}, baseline`, figures(results, 'baseline', field)]);
  if (!targets.ratio) return rows;
  return [
    ...rows,
    [`${label}, gatefold / baseline`, ratios(results, 'gatefold', 'baseline', field), targets.ratio],
  ];
}

import type { Change, Comparison, Verdict } from './change.js';

const VERDICTS: Verdict[] = ['breaking', 'compatible'];
const HEADINGS = { breaking: 'Breaking changes', compatible: 'Compatible changes' };

/** For a terminal or a CI log: the changes under their verdict and their operation. */
export function textReport(comparison: Comparison): string {
  return report(comparison, (verdict, changes) => {
    const lines = [HEADINGS[verdict]];
    changes.forEach(({ operation, location, message, code }, index) => {
      if (index === 0 || operation !== changes[index - 1]?.operation)
        lines.push(`  ${operation ?? 'Document'}`);
      lines.push(`    ${location && `${location}: `}${message} [${code}]`);
    });
    return lines.map(printable);
  });
}

/** For a comment on a pull request: a table for each verdict. */
export function markdownReport(comparison: Comparison): string {
  return report(comparison, (verdict, changes) => [
    `### ${HEADINGS[verdict]}`,
    '',
    '| Operation | Where | Change | Code |',
    '| --- | --- | --- | --- |',
    ...changes.map(({ operation = '', location, message, code }) => {
      const cells = [operation, location, message].map(markdownText);
      return `| ${cells.join(' | ')} | \`${code}\` |`;
    }),
  ]);
}

export function summaryOf({ breaking, compatible }: Pick<Comparison, Verdict>): string {
  const total = breaking + compatible;
  if (total === 0) return 'No changes.';
  return `${total} ${total === 1 ? 'change' : 'changes'}: ${breaking} breaking, ${compatible} compatible.`;
}

function report(comparison: Comparison, section: (verdict: Verdict, changes: Change[]) => string[]): string {
  const blocks = VERDICTS.filter((verdict) => comparison[verdict] > 0).flatMap((verdict) => {
    const changes = comparison.changes.filter((change) => change.verdict === verdict);
    const unlisted = comparison[verdict] - changes.length;
    return [
      section(verdict, changes).join('\n'),
      ...(unlisted > 0 ? [`${unlisted} more are not listed.`] : []),
    ];
  });
  return `${[...blocks, summaryOf(comparison)].join('\n\n')}\n`;
}

/** A document's text must not move a terminal's cursor, or start a line of its own. */
const printable = (text: string) => text.replace(/\p{Cc}/gu, ' ');

const markdownText = (text: string) => printable(text).replace(/[\\`*_[\]<>|&~$@]/g, '\\$&');

import type { Writer } from '../format.js';
import { Manual } from '../manual/manual.js';
import { escapeMarkdown, markdownOf } from '../markdown/markdown-blocks.js';
import { wordsIn } from '../words.js';

export const write: Writer = (subject, report) => {
  const manual = new Manual(subject);
  const contents = manual.contents.map(
    ({ id, level, number, title }) =>
      `${'  '.repeat(level - 1)}- [${number} ${escapeMarkdown(title)}](#${id})`,
  );
  // Each renderer makes its own ids for headings, so links need ones that are spelled out.
  const sections = manual.write(({ id, level, number, title }, blocks) => {
    const heading = `${'#'.repeat(level + 1)} <a id="${id}"></a>${number} ${escapeMarkdown(title)}`;
    return blocks.length > 0 ? `${heading}\n\n${markdownOf(blocks)}` : heading;
  }, report);
  const front = [`# ${escapeMarkdown(subject.title)}`, `## ${wordsIn(subject.language).contents}`];
  return `${[...front, contents.join('\n'), ...sections].join('\n\n')}\n`;
};

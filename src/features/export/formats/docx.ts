import { docxOf } from '../docx/docx-blocks.js';
import { field, internalLink, paragraph, run, Runs } from '../docx/runs.js';
import { WordPackage } from '../docx/word-package.js';
import type { Writer } from '../format.js';
import { Manual, type Section } from '../manual/manual.js';
import { wordsIn } from '../words.js';

export const write: Writer = (subject, report) => {
  const manual = new Manual(subject);
  const runs = new Runs();
  const file = new WordPackage();
  file.append(paragraph('Title', run(subject.title)));
  file.append(paragraph('TOCHeading', run(wordsIn(subject.language).contents)));
  file.append(tableOfContents(manual.contents));
  let count = 0;
  manual.write((section, blocks) => file.append(heading(section, count++) + docxOf(blocks, runs)), report);
  return file.finish(runs.links);
};

function heading({ id, level, number, title }: Section, index: number): string {
  const text = run(`${number} ${title}`);
  const marked = `<w:bookmarkStart w:id="${index}" w:name="${id}"/>${text}<w:bookmarkEnd w:id="${index}"/>`;
  return paragraph(`Heading${level}`, marked, index === 0 ? '<w:pageBreakBefore/>' : '');
}

/** Only a word processor knows the page numbers. Updating the field adds them; until then the entries are links. */
function tableOfContents(sections: Section[]): string {
  const [start, end] = field('TOC \\o "1-3" \\h \\z');
  const entries = sections.map(({ id, level, number, title }, index) => {
    const entry = internalLink(id, run(`${number} ${title}`));
    return paragraph(`TOC${level}`, (index === 0 ? start : '') + entry);
  });
  return entries.join('') + paragraph('TableEnd', end);
}

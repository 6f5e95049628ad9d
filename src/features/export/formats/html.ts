import { escapeMarkup } from '../../../core/markup-text.js';
import type { Writer } from '../format.js';
import { breakableAtSlashes, htmlOf, methodTag } from '../html/html-blocks.js';
import { STYLESHEET } from '../html/stylesheet.js';
import { Manual, type Section } from '../manual/manual.js';
import { wordsIn } from '../words.js';

/** One page that runs no script and loads nothing. */
export const write: Writer = (subject, report) => {
  const manual = new Manual(subject);
  const title = escapeMarkup(subject.title);
  const sections = manual.write((section, blocks) => {
    const tag = `h${section.level + 1}`;
    return `<section id="${section.id}">\n<${tag}>${numbered(section)}</${tag}>\n${htmlOf(blocks)}\n</section>`;
  }, report);
  return `<!doctype html>
<html lang="${subject.language === 'zh' ? 'zh-CN' : 'en'}">
<head>
<meta charset="utf-8">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>${title}</title>
<style>${STYLESHEET}</style>
</head>
<body>
<header><h1>${title}</h1></header>
<nav><h2>${wordsIn(subject.language).contents}</h2>
${manual.contents.map(contentsEntry).join('\n')}
</nav>
<main>
${sections.join('\n')}
</main>
</body>
</html>
`;
};

function numbered({ number, title }: Section): string {
  return `<small>${number}</small> <span>${breakableAtSlashes(title)}</span>`;
}

function contentsEntry(section: Section): string {
  const { id, level, method } = section;
  const title = method ? section.title.replace(`${method} /`, '/') : section.title;
  const attributes = `href="#${id}" style="--level:${level}"${method ? '' : ' class="group"'}`;
  return `<a ${attributes}>${numbered({ ...section, title })}${method ? ` ${methodTag(method)}` : ''}</a>`;
}

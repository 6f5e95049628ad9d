import { strFromU8, unzipSync } from 'fflate';
import { DomUtils, parseDocument } from 'htmlparser2';
import { marked } from 'marked';
import { exportDocuments } from '../../src/features/export/export-documents.js';

export const servicesOf = (documents) =>
  [documents].flat().map((document, index) => ({ id: `shop${index}`, name: `Shop ${index}`, document }));

export async function exportedText(format, documents, options = {}) {
  const { bytes } = await exportDocuments(servicesOf(documents), { format, ...options });
  return Buffer.from(bytes).toString();
}

export const wordPart = (bytes, name) => strFromU8(unzipSync(bytes)[name]);

const all = (name, node) => DomUtils.getElementsByTagName(name, node);
const squeezed = (text) => text.replace(/\s+/g, ' ').trim();

function readHtml(html) {
  const root = parseDocument(html.replaceAll('<br>', '<br> '));
  const textOf = (node) => squeezed(DomUtils.textContent(node));
  const links = all('a', root).flatMap(({ attribs }) => attribs.href ?? []);
  return {
    root,
    text: textOf(all('body', root)[0] ?? root),
    headings: all((name) => /^h[2-4]$/.test(name), root)
      .map(textOf)
      .slice(1),
    rows: all('tr', root).map((row) => row.children.filter(DomUtils.isTag).map(textOf)),
    links: links.filter((href) => !href.startsWith('#')),
    anchors: links.filter((href) => href.startsWith('#')).map((href) => href.slice(1)),
    ids: DomUtils.findAll(({ attribs }) => attribs.id, root.children).map(({ attribs }) => attribs.id),
  };
}

function readWord(bytes) {
  const parse = (name) =>
    parseDocument(wordPart(bytes, name).replace(/<w:br\/>|<\/w:p>/g, ' $&'), { xmlMode: true });
  const root = parse('word/document.xml');
  const textOf = (node) => squeezed(DomUtils.textContent(node));
  const values = (name, attribute, node = root) =>
    all(name, node).flatMap(({ attribs }) => attribs[attribute] ?? []);
  const relationships = all('Relationship', parse('word/_rels/document.xml.rels')).map(
    ({ attribs }) => attribs,
  );
  return {
    root,
    text: textOf(root),
    headings: all('w:p', root)
      .filter((node) => /^Heading/.test(values('w:pStyle', 'w:val', node)[0]))
      .map(textOf),
    rows: all('w:tr', root).map((row) => all('w:tc', row).map(textOf)),
    links: values('w:hyperlink', 'r:id').map((id) => relationships.find(({ Id }) => Id === id).Target),
    anchors: values('w:hyperlink', 'w:anchor'),
    ids: values('w:bookmarkStart', 'w:name'),
  };
}

const READERS = {
  html: (bytes) => readHtml(Buffer.from(bytes).toString()),
  markdown: (bytes) => readHtml(marked.parse(Buffer.from(bytes).toString())),
  docx: readWord,
};

export const manualFormats = Object.keys(READERS);

/** What a reader of the file sees, in one shape for all three formats. */
export async function readManual(format, documents, options = {}) {
  const { bytes } = await exportDocuments(servicesOf(documents), { format, ...options });
  return READERS[format](bytes);
}

import { Zip, ZipDeflate } from 'fflate';
import { escapeMarkup } from '../../../core/markup-text.js';
import { field, paragraph, run } from './runs.js';
import { PAGE, STYLES } from './styles.js';

const OOXML = 'http://schemas.openxmlformats.org';
const RELATIONS = `${OOXML}/officeDocument/2006/relationships`;
const NAMESPACES = `xmlns:w="${OOXML}/wordprocessingml/2006/main" xmlns:r="${RELATIONS}"`;
const WORD_TYPE = 'application/vnd.openxmlformats-officedocument.wordprocessingml';
const PACKAGE_TYPE = 'application/vnd.openxmlformats-package';
const DECLARATION = '<?xml version="1.0" encoding="UTF-8" standalone="yes"?>\n';

/** The parts beside the text, by their relationship to it: the root element and its content. */
const PARTS = {
  styles: ['styles', STYLES],
  footer: ['ftr', paragraph('Footer', field('PAGE').join(run('1')))],
  // Without this, Word opens the file in the compatibility mode of 2007.
  settings: [
    'settings',
    '<w:compat><w:compatSetting w:name="compatibilityMode" w:uri="http://schemas.microsoft.com/office/word" w:val="15"/></w:compat>',
  ],
};

const CONTENT_TYPES = [
  `<Types xmlns="${OOXML}/package/2006/content-types">`,
  `<Default Extension="rels" ContentType="${PACKAGE_TYPE}.relationships+xml"/>`,
  '<Default Extension="xml" ContentType="application/xml"/>',
  `<Override PartName="/word/document.xml" ContentType="${WORD_TYPE}.document.main+xml"/>`,
  ...Object.keys(PARTS).map(
    (name) => `<Override PartName="/word/${name}.xml" ContentType="${WORD_TYPE}.${name}+xml"/>`,
  ),
  '</Types>',
].join('');

/**
 * A .docx (ECMA-376) whose text is compressed as it is added. Libraries that hold the whole document as
 * objects need many times the memory, which a process that carries traffic cannot spare.
 */
export class WordPackage {
  private readonly chunks: Uint8Array[] = [];
  private readonly zip = new Zip((error, chunk) => {
    if (error) throw error;
    this.chunks.push(chunk);
  });
  private readonly text: ZipDeflate;

  constructor() {
    this.addPart('[Content_Types].xml', CONTENT_TYPES, true);
    this.addPart('_rels/.rels', relationships([relationship('officeDocument', 'word/document.xml')]), true);
    this.text = this.addPart('word/document.xml', `<w:document ${NAMESPACES}><w:body>`, false);
  }

  append(xml: string): void {
    this.text.push(Buffer.from(xml));
  }

  /** `links` has the id of each URL that the text links to. */
  finish(links: Map<string, string>): Uint8Array {
    const section = `<w:sectPr><w:footerReference w:type="default" r:id="footer"/>${PAGE}</w:sectPr>`;
    this.text.push(Buffer.from(`${section}</w:body></w:document>`), true);
    for (const [name, [root, content]] of Object.entries(PARTS)) {
      this.addPart(`word/${name}.xml`, `<w:${root} ${NAMESPACES}>${content}</w:${root}>`, true);
    }
    const related = [
      ...Object.keys(PARTS).map((name) => relationship(name, `${name}.xml`)),
      ...Array.from(links, ([url, id]) => relationship('hyperlink', asUri(url), id)),
    ];
    this.addPart('word/_rels/document.xml.rels', relationships(related), true);
    this.zip.end();
    return Buffer.concat(this.chunks);
  }

  private addPart(name: string, xml: string, isWhole: boolean): ZipDeflate {
    const part = new ZipDeflate(name, { level: 4 });
    this.zip.add(part);
    part.push(Buffer.from(DECLARATION + xml), isWhole);
    return part;
  }
}

/** A browser lets characters stand in a URL that RFC 3986, and so Word, does not. */
function asUri(url: string): string {
  return url.replace(/[ "<>\\^`{|}]|%(?![\da-f]{2})/gi, encodeURIComponent);
}

function relationship(type: string, target: string, id = type): string {
  const mode = type === 'hyperlink' ? ' TargetMode="External"' : '';
  return `<Relationship Id="${id}" Type="${RELATIONS}/${type}" Target="${escapeMarkup(target)}"${mode}/>`;
}

function relationships(list: string[]): string {
  return `<Relationships xmlns="${OOXML}/package/2006/relationships">${list.join('')}</Relationships>`;
}

import DOMPurify from 'dompurify';
import { Marked } from 'marked';
import { isSafeLink } from './outside-link.js';

const tags = new Set(
  `a b blockquote br code dd del details div dl dt em font h1 h2 h3 h4 h5 h6 hr i img kbd li ol p pre s span
  strong sub summary sup table tbody td tfoot th thead tr u ul`.split(/\s+/),
);
const attributes = ['href', 'src', 'alt', 'title', 'align', 'colspan', 'rowspan', 'start'];

/**
 * For looks only; DOMPurify is the guard. A tag that we do not allow is far more often a Java generic, as in
 * `List<Order>`, so it is shown as text. Chromium reports a `style` attribute as soon as it is parsed.
 */
function tidy(html: string): string {
  return html
    .replace(/<(?=\/?([a-z][^\s/>]*))/gi, (bracket, name: string) =>
      tags.has(name.toLowerCase()) ? bracket : '&lt;',
    )
    .replace(/<[a-z][^<>]*/gi, (tag) => tag.replace(/\bstyle(?=\s*=)/gi, 'unstyled'));
}

const marked = new Marked({
  renderer: {
    html: ({ text }) => tidy(text),
    checkbox: ({ checked }) => (checked ? '☑ ' : '☐ '),
  },
});

function htmlOf(text: string): string {
  try {
    return marked.parse(text, { async: false });
  } catch {
    // Thousands of nested quotes or lists overflow the parser's stack.
    return text.replace(/[<&]/g, (character) => `&#${character.charCodeAt(0)};`);
  }
}

/** An image would be a request that the document's author chose, so the reader gets a link in its place. */
function linkInPlaceOf(image: HTMLImageElement): void {
  const source = image.getAttribute('src') ?? '';
  if (source.startsWith('data:image/')) return image.setAttribute('alt', image.alt);
  const link = image.ownerDocument.createElement('a');
  link.setAttribute('href', source);
  link.textContent = image.alt || source;
  image.replaceWith(link);
}

function leadOutside(link: HTMLAnchorElement): void {
  // A page of the portal itself, as a team's home page links to its services.
  if (link.getAttribute('href')?.startsWith('#/')) return;
  if (!isSafeLink(link.getAttribute('href') ?? '')) return link.replaceWith(...link.childNodes);
  link.target = '_blank';
  link.rel = 'noopener noreferrer';
}

export function renderMarkdown(text: string): DocumentFragment | string {
  const fragment = DOMPurify.sanitize(htmlOf(text), {
    ALLOWED_TAGS: [...tags],
    ALLOWED_ATTR: attributes,
    ALLOW_ARIA_ATTR: false,
    ALLOW_DATA_ATTR: false,
    RETURN_DOM_FRAGMENT: true,
  });
  if (!fragment) return text;
  fragment.querySelectorAll('img').forEach(linkInPlaceOf);
  fragment.querySelectorAll('a').forEach(leadOutside);
  for (const scroller of fragment.querySelectorAll<HTMLElement>('pre, table')) scroller.tabIndex = 0;
  return fragment;
}

import DOMPurify from 'dompurify';
import { descriptionHtml, KNOWN_TAGS } from '../../openapi/description.js';
import { isSafeLink } from './outside-link.js';

const attributes = ['href', 'src', 'alt', 'title', 'align', 'colspan', 'rowspan', 'start'];

function htmlOf(text: string): string {
  try {
    // DOMPurify is the guard, but Chromium reports a `style` attribute as soon as it is parsed.
    return descriptionHtml(text).replace(/<[a-z][^<>]*/gi, (tag) =>
      tag.replace(/\bstyle(?=\s*=)/gi, 'unstyled'),
    );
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
    ALLOWED_TAGS: KNOWN_TAGS,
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

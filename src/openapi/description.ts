import { marked, Renderer, Tokenizer, type Tokens } from 'marked';

/** The HTML that a description may hold. */
export const KNOWN_TAGS =
  `a b strong i em s del strike u code kbd tt span font small sub sup mark br img hr p div pre
  blockquote ul ol li dl dt dd details summary h1 h2 h3 h4 h5 h6 table caption thead tbody tfoot tr th td`.split(
    /\s+/,
  );

/** `<BR>` is a tag, but the `<B>` and `<Table>` of a Java type are not. */
const SPELLINGS = KNOWN_TAGS.flatMap((tag) => (tag.length > 1 ? [tag, tag.toUpperCase()] : [tag]));
const NOT_A_KNOWN_TAG = new RegExp(`<(?!/?(?:${SPELLINGS.join('|')})[\\s/>])`, 'g');
const NEEDS_NO_END = /^(br|hr|p|li|d[dt]|t[rhd]|t(head|body|foot))$/i;

/** The stars in `a*b`, `items[*].id`, `"*"` and `/files/**` are no emphasis. The first character is the one before. */
const LITERAL_STAR = /^(?:[a-z\d]\*[^*]|.\*[^*\p{L}\p{N}[(`_<]|\S\*\*[/\]])/iu;
/** Kubernetes writes code directly after the opening fence, where Markdown expects the name of a language. */
const CODE_ON_FENCE = /^ {0,3}```(?![ \t]*[\w+#.-]*[ \t]*\n)([^`\n]+\n[^]*?)(?:```|$)/;

/** Most descriptions come from comments in code, and their authors did not think of Markdown. */
class CommentTokenizer extends Tokenizer {
  override emStrong(text: string, masked: string, before?: string): Tokens.Em | Tokens.Strong | undefined {
    return LITERAL_STAR.test((before || ' ') + text.slice(0, 4))
      ? undefined
      : super.emStrong(text, masked, before);
  }

  /** One tilde is a range, as in `1~5`. */
  override del(text: string, masked: string, before?: string): Tokens.Del | undefined {
    return text.startsWith('~~') ? super.del(text, masked, before) : undefined;
  }

  /** `<host:port>` is a placeholder. */
  override autolink(text: string): Tokens.Link | undefined {
    return /^<(https?:|mailto:|[^:>\s]+@)/i.test(text) ? super.autolink(text) : undefined;
  }

  override fences(text: string): Tokens.Code | undefined {
    const [raw, code = ''] = CODE_ON_FENCE.exec(text) ?? [];
    return raw ? { type: 'code', raw, text: code.trim() } : super.fences(text);
  }
}

/**
 * A description in Markdown, as HTML that is not yet safe. Any tag that is not known stays as the text that it is,
 * which keeps `List<Order>` readable. So does a bare one that never ends, as in `/db/<table>`.
 */
export function descriptionHtml(source: string, { breaks = false } = {}): string {
  const ended = new Set(source.toLowerCase().match(/(?<=<\/)\w+/g));
  const renderer = new Renderer();
  renderer.checkbox = ({ checked }) => (checked ? '☑ ' : '☐ ');
  renderer.html = ({ text }) =>
    text.replace(/<(\w+)>/g, (tag, name: string) =>
      NEEDS_NO_END.test(name) || ended.has(name.toLowerCase()) ? tag : `&lt;${name}&gt;`,
    );
  const html = marked.parse(source, { async: false, breaks, renderer, tokenizer: new CommentTokenizer() });
  return html.replace(/<!--[^<]*?-->/g, '').replace(NOT_A_KNOWN_TAG, '&lt;');
}

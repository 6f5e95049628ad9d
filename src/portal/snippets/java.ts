import { isMultipart, type ApiRequest, type NamedText } from '../try/request/api-request.js';
import { encodeMultipart } from '../try/request/multipart.js';
import { isAscii, unicodeEscape } from './literals.js';

const escapes: Record<string, string> = { '\n': '\\n', '\r': '\\r', '\t': '\\t', '\\': '\\\\' };

/** Only ASCII is left, because Java before 18 reads source files in the platform's encoding. */
const escaped = (text: string): string =>
  text.replace(/[^ -~]|\\/g, (character) => escapes[character] ?? unicodeEscape(character));

const literal = (text: string): string => `"${escaped(text).replaceAll('"', '\\"')}"`;

const margin = ' '.repeat(8);

/** The last line ends in a backslash, which leaves out the line break before the closing quotes. */
function textBlock(text: string): string {
  if (!text.includes('\n') || text.includes('\r')) return literal(text);
  const lines = text.split('\n').map((line) =>
    escaped(line)
      .replace(/"(?="")/g, '\\"')
      .replace(/ $/, '\\s'),
  );
  return `"""\n${lines.map((line) => margin + line).join('\n')}\\\n${margin}"""`;
}

const publisher = (content: string | File): string =>
  typeof content === 'string'
    ? `BodyPublishers.ofString(${textBlock(content)})`
    : `BodyPublishers.ofFile(Path.of(${literal(content.name)}))`;

function bodyOf(body: ApiRequest['body']): { source: string; implied: NamedText[] } {
  if (!isMultipart(body))
    return { source: body === undefined ? 'BodyPublishers.noBody()' : publisher(body), implied: [] };
  const { contentType, pieces } = encodeMultipart(body);
  const source = `BodyPublishers.concat(\n${pieces.map((piece) => margin + publisher(piece)).join(',\n')})`;
  return { source, implied: [['Content-Type', contentType]] };
}

/** For `java.net.http` in Java 17 and later. */
export function javaSnippet({ method, headers, body }: ApiRequest, url: string): string {
  const { source, implied } = bodyOf(body);
  const contents = isMultipart(body) ? body.parts.map(({ value }) => value) : [body];
  const headerLines = [...headers, ...implied].map(
    ([name, value]) =>
      `      .header(${literal(name)}, ${literal(value)})${isAscii(value) ? '' : ' // HttpClient sends only ASCII here'}`,
  );
  return [
    'import java.net.URI;',
    'import java.net.http.*;',
    'import java.net.http.HttpRequest.BodyPublishers;',
    ...(contents.some((each) => typeof each === 'object') ? ['import java.nio.file.Path;'] : []),
    '',
    'public class Main {',
    '  public static void main(String[] args) throws Exception {',
    `    var request = HttpRequest.newBuilder(URI.create(${literal(url)}))`,
    '      .version(HttpClient.Version.HTTP_1_1)',
    ...headerLines,
    `      .method(${literal(method)}, ${source})`,
    '      .build();',
    '    var response = HttpClient.newHttpClient().send(request, HttpResponse.BodyHandlers.ofString());',
    '    System.out.println(response.body());',
    '  }',
    '}',
  ].join('\n');
}

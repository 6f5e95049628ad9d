import type { ApiRequest } from '../../openapi/request/api-request.js';
import { filesOf, piecesOf } from '../../openapi/request/multipart.js';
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

/** For `java.net.http` in Java 17 and later. */
export function javaSnippet(request: ApiRequest, url: string): string {
  const { headers, pieces = [] } = piecesOf(request);
  const [first = 'BodyPublishers.noBody()', ...rest] = pieces.map(publisher);
  const source =
    rest.length > 0 ? `BodyPublishers.concat(\n${margin}${[first, ...rest].join(`,\n${margin}`)})` : first;
  const redirects = request.followsRedirects ? '.followRedirects(HttpClient.Redirect.NORMAL)' : '';
  const headerLines = headers.map(
    ([name, value]) =>
      `      .header(${literal(name)}, ${literal(value)})${isAscii(value) ? '' : ' // HttpClient sends only ASCII here'}`,
  );
  return [
    'import java.net.URI;',
    'import java.net.http.*;',
    'import java.net.http.HttpRequest.BodyPublishers;',
    ...(filesOf(request).length > 0 ? ['import java.nio.file.Path;'] : []),
    '',
    'public class Main {',
    '  public static void main(String[] args) throws Exception {',
    `    var request = HttpRequest.newBuilder(URI.create(${literal(url)}))`,
    '      .version(HttpClient.Version.HTTP_1_1)',
    ...headerLines,
    `      .method(${literal(request.method)}, ${source})`,
    '      .build();',
    `    var client = HttpClient.newBuilder()${redirects}.build();`,
    '    var response = client.send(request, HttpResponse.BodyHandlers.ofString());',
    '    System.out.println(response.body());',
    '  }',
    '}',
  ].join('\n');
}

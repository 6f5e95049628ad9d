import { createReadStream } from 'node:fs';
import { Tokenizer, TokenParser, TokenType } from '@streamparser/json';
import { messageOf } from '../../core/errors.js';
import type { Json } from '../../openapi/json.js';

/** One entry is in memory at a time, so these bound the memory for a file of any size. */
const mostMebibytes = 64;
const mostTokens = 1_000_000;

class TooLarge extends Error {}

/** The `log.entries` of a HAR file (version 1.2), as they are read. */
export async function* entriesIn(file: string): AsyncGenerator<Json> {
  const tokenizer = new Tokenizer({ stringBufferSize: 64 * 1024, numberBufferSize: 1024 });
  const parser = new TokenParser({ paths: ['$.log.entries.*'], keepStack: false });
  const ready: Json[] = [];
  let [bytes, tokens, count] = [0, 0, 0];
  parser.onValue = ({ value }) => {
    ready.push(value as Json);
    [bytes, tokens, count] = [0, 0, count + 1];
  };
  tokenizer.onToken = (token) => {
    if (token.token !== TokenType.COMMA && token.token !== TokenType.COLON && ++tokens > mostTokens)
      throw new TooLarge(`has over ${mostTokens.toLocaleString('en')} names, values and brackets`);
    parser.write(token);
  };

  try {
    let decoder: InstanceType<typeof TextDecoder> | undefined;
    for await (const chunk of createReadStream(file) as AsyncIterable<Buffer>) {
      bytes += chunk.length;
      if (bytes > mostMebibytes * 2 ** 20) throw new TooLarge(`is larger than ${mostMebibytes} MiB`);
      decoder ??= new TextDecoder(charsetOf(chunk));
      tokenizer.write(decoder.decode(chunk, { stream: true }));
      yield* ready.splice(0);
    }
    tokenizer.end();
    if (!parser.isEnded) parser.end();
  } catch (error) {
    throw new Error(`Cannot read ${file}: ${causeOf(error, count + 1)}`, { cause: error });
  }
  if (count === 0)
    throw new Error(
      `${file} is no HAR file, or an empty one: it has no log.entries. Give the recording first.`,
    );
}

/** Windows tools write UTF-16. JSON starts with an ASCII character, so a zero byte tells it as a byte-order mark does. */
function charsetOf([first, second]: Buffer): string {
  if (first === 0xff || second === 0) return 'utf-16le';
  return first === 0xfe || first === 0 ? 'utf-16be' : 'utf-8';
}

function causeOf(error: unknown, entry: number): string {
  if (error instanceof TooLarge) return `entry ${entry} ${error.message}. Record again without that call.`;
  // The parser's message would quote the file, which holds credentials.
  return (error as NodeJS.ErrnoException).syscall ? messageOf(error) : 'it is not JSON.';
}

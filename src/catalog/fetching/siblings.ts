import { messageOf } from '../../core/errors.js';
import { MAX_FILES } from '../../openapi/reading/bundle.js';
import type { Content, Retrieved } from './content.js';
import { FetchError, tooLarge } from './fetch-error.js';

/** The files that a document refers to, within one limit on their number and one on the size of all together. */
export class Siblings {
  readonly files = new Map<string, Content | { refusal: string }>();

  constructor(
    private readonly document: Retrieved,
    private readonly maxSize: number,
  ) {}

  /** Runs `read` until it misses no file. */
  async whole<Result extends object>(read: () => Promise<Result | { missing: string[] }>): Promise<Result> {
    const result = await read();
    if (!('missing' in result)) return result;
    await this.add(result.missing);
    return this.whole(read);
  }

  async add(urls: string[]): Promise<void> {
    const { document, files, maxSize } = this;
    if (files.size + urls.length >= MAX_FILES)
      throw new FetchError('fatal', `${document.label} refers to ${MAX_FILES} other files or more.`);
    for (const url of urls) {
      files.set(url, await document.sibling(url).catch((error: unknown) => ({ refusal: messageOf(error) })));
      const sizes = [document, ...files.values()].map((each) => ('bytes' in each ? each.bytes.length : 0));
      if (sizes.reduce((sum, size) => sum + size) > maxSize)
        throw tooLarge(`${document.label}, with the files that it refers to,`, maxSize);
    }
  }
}

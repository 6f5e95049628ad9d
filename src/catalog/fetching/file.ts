import { createReadStream } from 'node:fs';
import { realpath } from 'node:fs/promises';
import { basename, dirname, sep } from 'node:path';
import { fileURLToPath, pathToFileURL } from 'node:url';
import { readContent, type Content, type Retrieved } from './content.js';
import { FetchError } from './fetch-error.js';

export async function retrieveFile(path: string, maxSize: number): Promise<Retrieved> {
  const read = (file: string): Promise<Content> =>
    readContent(createReadStream(file), `The file ${basename(file)}`, maxSize);

  async function sibling(url: string): Promise<Content> {
    const outside = new FetchError('unusable', "it is outside the document's folder");
    if (!url.startsWith('file:') || !fileURLToPath(url).startsWith(dirname(path) + sep)) throw outside;
    const [folder, file] = await Promise.all([realpath(dirname(path)), realpath(fileURLToPath(url))]);
    if (!file.startsWith(folder + sep)) throw outside;
    return read(file);
  }

  return {
    ...(await explained(read(path), path)),
    label: basename(path),
    url: pathToFileURL(path).href,
    sibling: (url) => explained(sibling(url), url),
  };
}

/** Node's messages hold the whole path, which readers of the portal have no business seeing. */
async function explained(reading: Promise<Content>, path: string): Promise<Content> {
  try {
    return await reading;
  } catch (cause) {
    if (cause instanceof FetchError) throw cause;
    const { code } = cause as NodeJS.ErrnoException;
    const reason = { ENOENT: 'does not exist', EISDIR: 'is a folder' }[code!] ?? `cannot be read (${code})`;
    throw new FetchError('fatal', `The file ${basename(path)} ${reason}.`, { cause });
  }
}

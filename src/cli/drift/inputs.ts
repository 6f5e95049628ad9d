import { readFile } from 'node:fs/promises';
import { messageOf } from '../../config/problem.js';
import { fetchBytes } from '../../export/fetch-bytes.js';
import { isHttpUrl, loadDocument } from '../../export/load-document.js';
import { loadServices } from '../../export/load-services.js';
import type { ServiceEntry } from '../../hub/api/services.js';
import type { Json } from '../../openapi/json.js';
import type { ApiModel } from '../../openapi/model/model-types.js';
import { buildModel } from '../../openapi/model/model.js';
import { decodeText } from '../../openapi/reading/decode.js';
import { entriesIn, readEntry, type RecordedCall } from './har.js';

export interface DocumentedService {
  id: string;
  model: ApiModel;
  /** What the recorded URLs have in front of the document's base path. */
  prefix: string;
  /** The prefix replaces the document's base path. */
  isWholeBase?: boolean;
}

type Warn = (warning: string) => void;

export async function readInputs(
  files: string[],
  gateway: string | undefined,
  warn: Warn,
): Promise<{ calls: RecordedCall[]; services: DocumentedService[] }> {
  // The first is a recording whatever its name, since some tools write .json.
  const isRecording = (file: string, index: number): boolean =>
    /\.har$/i.test(file) || (index === 0 && !files.some((each) => /\.har$/i.test(each)));
  const others = files.filter((file, index) => !isRecording(file, index));
  const hubs = [...others.filter(isHubAddress), ...(gateway ? [gateway] : [])];
  if (others.length + hubs.length === 0)
    throw new Error('Name the documents to check against, or a running hub with --gateway URL.');

  const calls = (
    await Promise.all(files.filter(isRecording).map((file) => readRecording(file, warn)))
  ).flat();
  const documents = await readDocuments(
    others.filter((file) => !isHubAddress(file)),
    warn,
  );
  const listed = await Promise.all(hubs.map((hub) => readHub(hub, warn)));
  return { calls, services: [...documents, ...listed.flat()] };
}

const isHubAddress = (text: string): boolean =>
  isHttpUrl(text) && URL.canParse(text) && /^\/$|\/doc\.html$/.test(new URL(text).pathname);

async function readRecording(file: string, warn: Warn): Promise<RecordedCall[]> {
  let entries;
  try {
    entries = entriesIn(JSON.parse(decodeText(await readFile(file))) as Json);
  } catch (error) {
    // A syntax error quotes the file, which holds credentials.
    throw new Error(
      `Cannot read ${file}: ${error instanceof SyntaxError ? 'it is not JSON.' : messageOf(error)}`,
      { cause: error },
    );
  }
  if (!entries) throw new Error(`${file} is no HAR file: it has no log.entries. Give the recording first.`);
  const calls = entries.flatMap((entry) => readEntry(entry) ?? []);
  if (calls.length < entries.length)
    warn(
      `${file}: ${entries.length - calls.length} of ${entries.length} entries are no answered HTTP calls.`,
    );
  return calls;
}

async function readDocuments(args: string[], warn: Warn): Promise<DocumentedService[]> {
  const parsed = args.map((arg) => /^(?:(\/[^=]*)=)?(.*)$/s.exec(arg)!);
  const services = await loadServices(
    parsed.map(([, , source]) => source!),
    warn,
  );
  return services.map(({ id, document }, index) => {
    const prefix = parsed[index]![1];
    return {
      id,
      model: buildModel(document),
      prefix: prefix?.replace(/\/+$/, '') ?? '',
      isWholeBase: prefix !== undefined,
    };
  });
}

async function readHub(address: string, warn: Warn): Promise<DocumentedService[]> {
  if (!isHttpUrl(address) || !URL.canParse(address))
    throw new Error("Give --gateway the gateway's http:// or https:// URL.");
  const root = new URL(address);
  const prefix = root.pathname.replace(/\/(doc\.html)?$/, '');
  const urlOf = (path: string): URL => new URL(`${prefix}/_gatefold/${path}`, root);
  let entries: ServiceEntry[];
  try {
    const { bytes } = await fetchBytes(urlOf('services?refresh=true'));
    entries = JSON.parse(Buffer.from(bytes).toString()) as ServiceEntry[];
    if (!Array.isArray(entries)) throw new SyntaxError();
  } catch (error) {
    const reason =
      error instanceof SyntaxError ? 'is this the folder that holds doc.html?' : messageOf(error);
    throw new Error(`Cannot list the services of ${root.origin}${prefix}: ${reason}`, { cause: error });
  }

  const services: DocumentedService[] = [];
  for (const { id, status, error } of entries) {
    if (status !== 'up')
      warn(`${id} is ${status === 'down' ? 'not checked' : 'checked against an old copy'}: ${error}`);
    if (status === 'down') continue;
    const { document } = await loadDocument(urlOf(`document?service=${encodeURIComponent(id)}`).href);
    services.push({ id, model: buildModel(document), prefix });
  }
  return services;
}

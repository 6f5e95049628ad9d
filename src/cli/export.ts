import { mkdir, writeFile } from 'node:fs/promises';
import { basename, dirname, resolve } from 'node:path';
import { Command, InvalidArgumentError, Option } from 'commander';
import { messageOf } from '../config/problem.js';
import { asBaseUrl } from '../export/base-url.js';
import type { ExportedFile, ExportOptions } from '../export/export-documents.js';
import type { Report } from '../export/format.js';
import { formats } from '../export/formats.js';
import type { Gaps } from './gateway-export.js';
import { UsageError } from './usage-error.js';

interface Options extends ExportOptions {
  gateway?: string;
  service?: string;
  output?: string;
  strict?: boolean;
}

export function exportCommand(): Command {
  const ids = formats.map(({ id }) => id);
  return new Command('export')
    .description('write the documentation of one service, or of all, to a file')
    .argument('[documents...]', 'files or URLs of API documents')
    .addOption(new Option('-f, --format <format>', 'of the file').choices(ids).makeOptionMandatory())
    .option('-g, --gateway <url>', 'export what a running gateway lists, with its public URLs')
    .option('-s, --service <id>', "only this one of the gateway's services")
    .option(
      '-o, --output <file>',
      'where to write, or - for standard output (default: named after the service)',
    )
    .option('--base-url <url>', "what clients put in front of the documents' paths", parseBaseUrl)
    .addOption(new Option('--language <language>', 'of headings').choices(['en', 'zh']).default('en'))
    .addOption(
      new Option('--names <names>', 'in OpenAPI: stable names never depend on the other services').choices([
        'shortest',
        'stable',
      ]),
    )
    .option('--strict', 'exit with status 1 if a service is missing or stale')
    .action(run);
}

function parseBaseUrl(text: string): string {
  const url = asBaseUrl(text);
  if (!url) throw new InvalidArgumentError('Give an http:// or https:// URL.');
  return url;
}

async function run(documents: string[], { output, strict, ...options }: Options): Promise<void> {
  const {
    fileName,
    bytes,
    warnings,
    skipped = [],
    stale = [],
  } = await produce(documents, options, showProgress)
    .catch((error: unknown) => {
      throw new UsageError(messageOf(error));
    })
    .finally(() => process.stderr.isTTY && process.stderr.write('\r\x1b[K'));
  for (const name of skipped) warn(`${name} is left out, because the gateway has no document of it.`);
  for (const name of stale) warn(`${name} does not answer, so its last good document was used.`);
  warnings.forEach(warn);
  if (strict && skipped.length + stale.length > 0) process.exitCode = 1;
  if (output === '-') return void process.stdout.write(bytes);
  const file = output ?? basename(fileName);
  if (documents.some((document) => resolve(document) === resolve(file))) {
    throw new UsageError(
      `The export would replace its own source, ${file}. Name another file with --output.`,
    );
  }
  try {
    await mkdir(dirname(file), { recursive: true });
    await writeFile(file, bytes);
  } catch (error) {
    throw new UsageError(`Cannot write ${file}: ${messageOf(error)}`);
  }
  process.stdout.write(`Wrote ${file}\n`);
}

async function produce(
  documents: string[],
  options: Options,
  report: Report,
): Promise<ExportedFile & Partial<Gaps>> {
  const { gateway, ...request } = options;
  if ((gateway === undefined) === (documents.length === 0)) {
    throw new Error('Name either the documents to export, or a running gateway with --gateway URL.');
  }
  if (gateway !== undefined) {
    const { exportFromGateway } = await import('./gateway-export.js');
    return exportFromGateway(gateway, request, report);
  }
  if (request.service !== undefined) throw new Error('--service needs --gateway.');
  const { exportDocuments } = await import('../export/export-documents.js');
  const { loadServices } = await import('../export/load-services.js');
  return exportDocuments(await loadServices(documents, warn), request, report);
}

function warn(warning: string): void {
  process.stderr.write(`warning: ${warning}\n`);
}

function showProgress(progress: number): void {
  if (process.stderr.isTTY) process.stderr.write(`\rExporting: ${Math.round(progress * 100)}%`);
}

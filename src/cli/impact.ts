import { Command } from 'commander';
import { printable, printableJson } from '../config/printable.js';
import { messageOf } from '../core/errors.js';
import { impactPath, joinImpacts, type Impact } from '../web/api/impact.js';
import { refuseOverrides, type Overrides } from './config-options.js';
import { bundledDocuments } from './document-arguments.js';
import { headerOption, headersOf, type HeaderFlags } from './header-option.js';
import { callHub, notAHub, rootOf } from './hub-client.js';
import { withScheme } from './named-arguments.js';
import { formatOptions, jsonText, warn, type ReportFormat } from './output.js';
import { UsageError } from './usage-error.js';

interface Options extends HeaderFlags {
  environment?: string;
  from?: string;
  days?: string;
  accept?: string;
  format: ReportFormat;
}

/** A comment at GitHub may have 65,536 characters. The rest is for the entries to accept, and the warnings. */
const mostMarkdown = 45_000;

const help = `
It exits with 0 if each break is unused or accepted, with 1 if one may hit a caller, and with 2 if it cannot tell.

Examples:
  gatefold impact https://docs.example.com orders=openapi.yaml --accept accepted-breaks.yml
  gatefold impact https://docs.example.com --from staging --environment production`;

export function impactCommand(overrides: Overrides): Command {
  const [format, json] = formatOptions();
  return new Command('impact')
    .description('say whom new documents, or a promotion, would break; exit with 1 if anyone')
    .argument('<hub>', "the hub's URL")
    .argument('[documents...]', 'each as NAME=FILE')
    .option('--from <environment>', 'check all that runs there, in place of documents')
    .option('--environment <name>', 'whose documents and callers count (default: the default environment)')
    .option('--days <number>', 'how far back calls count, up to 30 (default: 30)')
    .option('--accept <file>', 'a list of intended breaks, each with a reason and an expiry')
    .addOption(format)
    .addOption(json)
    .addOption(headerOption())
    .addHelpText('after', help)
    .hook('preAction', () => refuseOverrides(overrides, 'impact'))
    .action((hub: string, args: string[], options: Options) =>
      // Status 1 must only ever mean that a caller may be hit.
      run(withScheme(hub), args, options).catch((error: unknown) => {
        throw new UsageError(messageOf(error));
      }),
    );
}

async function run(hub: string, args: string[], options: Options): Promise<void> {
  if (!rootOf(hub) || args.length > 0 === (options.from !== undefined))
    throw new Error(
      "Name the hub's URL, and then either documents or --from, as in: gatefold impact http://localhost:8090 orders=openapi.yaml",
    );
  if (options.days !== undefined && !/^([1-9]|[12]\d|30)$/.test(options.days))
    throw new Error('--days takes a whole number from 1 to 30.');
  const { applyAcceptedBreaks, entriesToAdd, readAcceptedBreaks } =
    await import('../features/impact/accepted-breaks.js');
  const { impactMarkdown, impactText, isBlocking } = await import('../features/impact/impact-report.js');
  const accepted = options.accept === undefined ? [] : await readAcceptedBreaks(options.accept);
  const impact = await ask(hub, await bundledDocuments(args, 'Nothing was checked'), options);
  const warnings = applyAcceptedBreaks(impact, accepted);
  const entries = printableJson(entriesToAdd(impact));
  const advice = 'To accept a break, add its entry with a reason to the file of --accept';

  if (options.format === 'json') {
    process.stdout.write(jsonText({ ...impact, warnings }));
  } else if (options.format === 'text') {
    warnings.forEach(warn);
    process.stdout.write(impactText(impact) + (entries && `\n${advice}:\n\n${entries}`));
  } else {
    // Neither a warning, which begins with the file's name, nor a line of YAML can close its fence.
    const notes = warnings.map((warning) => `warning: ${printable(warning)}\n`).join('');
    process.stdout.write(
      impactMarkdown(impact, mostMarkdown) +
        (notes && `\n${fenced('text', notes, 4000)}`) +
        (entries &&
          `\n<details><summary>${advice}</summary>\n\n${fenced('yaml', entries, 15_000)}\n</details>\n`),
    );
  }
  if (impact.services.some(({ state }) => state === 'unavailable')) process.exitCode = 2;
  else if (impact.changes.some(isBlocking)) process.exitCode = 1;
  else if (impact.partial) process.exitCode = 2;
}

/** The whole entries, or lines, that fit in `most` characters. */
function fenced(language: string, text: string, most: number): string {
  const end = text.length <= most ? text.length : text.slice(0, most).search(/\n(?=\S)(?![^]*\n\S)/) + 1;
  const rest = end < text.length ? '# --format text gives the rest.\n' : '';
  return `\`\`\`${language}\n${text.slice(0, end)}${rest}\`\`\`\n`;
}

async function ask(hub: string, documents: [string, Buffer][], options: Options): Promise<Impact> {
  if (options.from !== undefined) return askAbout(hub, options);
  const { impactOfFiles } = await import('../features/impact/group-files.js');
  const all = await impactOfFiles(documents, (name, body) => askAbout(hub, options, name, body));
  return joinImpacts(all[0]!, all);
}

async function askAbout(hub: string, options: Options, service?: string, body?: Buffer): Promise<Impact> {
  const { environment, from, days } = options;
  try {
    const reply = await callHub(hub, impactPath, {
      method: body ? 'POST' : 'GET',
      query: { service, from, environment, days },
      headers: { 'content-type': 'application/gzip', ...headersOf(options) },
      ...{ body, timeout: 600_000, maxSize: 2 ** 28 },
    });
    // A proxy's login page answers 200 too.
    if (!reply.body.toString('latin1', 0, 20).startsWith('{"environment":')) throw new Error(notAHub);
    return JSON.parse(reply.body.toString()) as Impact;
  } catch (error) {
    throw new Error(`Cannot check ${service ?? from} at ${rootOf(hub)}: ${messageOf(error)}`, {
      cause: error,
    });
  }
}

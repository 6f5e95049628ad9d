import { Command, Option } from 'commander';
import { messageOf } from '../config/problem.js';
import type { Comparison } from '../openapi/diff/change.js';
import type { JsonObject } from '../openapi/json.js';
import { UsageError } from './usage-error.js';

interface DiffOptions {
  format: 'text' | 'markdown' | 'json';
}

export function diffCommand(): Command {
  return new Command('diff')
    .description('compare two API documents; exit with 1 if a change breaks clients')
    .argument('<old>', 'file or URL of the earlier document')
    .argument('<new>', 'file or URL of the later document')
    .addOption(
      new Option('--format <format>', 'of the report').choices(['text', 'markdown', 'json']).default('text'),
    )
    .addOption(new Option('--json', 'the same as --format json').implies({ format: 'json' }))
    .action(diff);
}

async function diff(oldSource: string, newSource: string, { format }: DiffOptions): Promise<void> {
  const comparison = await compare(oldSource, newSource);
  const { markdownReport, textReport } = await import('../openapi/diff/report.js');
  const reports = {
    text: textReport,
    markdown: markdownReport,
    json: (result: Comparison) => `${JSON.stringify(result, null, 2)}\n`,
  };
  process.stdout.write(reports[format](comparison));
  process.exitCode = comparison.breaking > 0 ? 1 : 0;
}

/** Every failure is a UsageError, because exit status 1 must only ever mean that something breaks. */
async function compare(oldSource: string, newSource: string): Promise<Comparison> {
  const { compareDocuments } = await import('../openapi/diff/compare.js');
  const before = await load(oldSource);
  const after = await load(newSource);
  try {
    return compareDocuments(before, after);
  } catch (error) {
    throw new UsageError(`Cannot compare the documents: ${messageOf(error)}`);
  }
}

async function load(source: string): Promise<JsonObject> {
  const { loadDocument } = await import('../export/load-document.js');
  try {
    const { document, warnings } = await loadDocument(source);
    for (const warning of warnings) process.stderr.write(`warning: ${warning}\n`);
    return document;
  } catch (error) {
    throw new UsageError(messageOf(error));
  }
}

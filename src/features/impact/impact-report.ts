import { printable } from '../../config/printable.js';
import { counted } from '../../core/counted.js';
import { markdownCode, markdownSentence } from '../../openapi/diff/report.js';
import type { AffectedUse, Impact, ImpactChange, ServiceImpact } from '../../web/api/impact.js';

/** A line of the report, with how far it is indented. */
export type Line = [depth: number, text: string];

/** How a format writes text that comes from a document or a caller, and a change's sentence. */
interface Style {
  quote(this: void, text: string): string;
  sentence(this: void, change: ImpactChange): string;
}

const plain: Style = { quote: (text) => text, sentence: ({ message }) => message };
const markdown: Style = { quote: markdownCode, sentence: markdownSentence };

const mostCallers = 20;
const sources = {
  prometheus: "the service's own counters",
  proxy: "the gateway's counts",
  logs: 'the access logs',
  traces: 'traces',
};

export const fieldsNote =
  'Traffic does not show which fields a client uses, so a change to a field puts every caller of its operation at risk.';

/** Whether a change needs a decision: someone may be hit, and nobody has accepted that. */
export const isBlocking = ({ verdict, use, accepted }: ImpactChange): boolean =>
  verdict === 'breaking' && use !== 'unused' && !accepted;

/** The key of a change's operation, as its callers know it today. */
export const operationOf = ({ earlierOperation, operation }: ImpactChange): string =>
  earlierOperation ?? operation ?? 'Document';

export const impactText = (impact: Impact): string =>
  linesOf(impact, plain)
    .map(([depth, text]) => `${depth < 2 ? '\n' : ''}${'  '.repeat(depth)}${printable(text)}\n`)
    .join('')
    .slice(1);

/** It has at most about `most` characters, and its first line gives the result. */
export function impactMarkdown(impact: Impact, most: number): string {
  const lines = linesOf(impact, markdown);
  let text = `**${lines.pop()![1]}**\n`;
  for (const [depth, line] of lines) {
    const written = depth === 0 ? `\n${line}\n\n` : `${'  '.repeat(depth - 1)}- ${line}\n`;
    if (text.length + written.length > most) {
      text += '\nThe report is cut here. `--format text` gives all of it.\n';
      break;
    }
    text += written;
  }
  return text.replace(/\n{3,}/g, '\n\n').replace(/\n+$/, '\n');
}

/** What is known of an operation's use, and then who calls it. */
export function useLines(affected: AffectedUse, days: number, { quote } = plain): string[] {
  const { use, source = 'proxy', calls, lastSeen, callers, reason } = affected;
  const period = counted(days, 'day');
  if (use === 'unknown') return [`Unknown: it may still be called. ${reason ?? ''}`.trim()];
  if (use === 'unused') return [`Unused: no call in ${period}, by ${sources[source]}`];
  const count = { proxy: '', prometheus: 'about ', logs: 'at least ', traces: 'at least ' }[source];
  // Prometheus gives only the start of the hour.
  const last = lastSeen && `, the last one ${source === 'prometheus' ? 'at most ' : ''}${ago(lastSeen)}`;
  const names = callers
    .slice(0, mostCallers)
    .map(
      ({ name, owner }) =>
        quote(name) + (owner ? ` (${/team/i.test(owner) ? '' : 'team '}${quote(owner)})` : ''),
    );
  const more = callers.length > mostCallers ? ` and ${callers.length - mostCallers} more` : '';
  return [
    `Used: ${count}${counted(calls, 'call')} in ${period}${last ?? ''}`,
    names.join(', ') + more || 'No caller is named',
  ];
}

function ago(time: string): string {
  const minutes = Math.max(1, Math.ceil((Date.now() - Date.parse(time)) / 60_000));
  if (minutes < 120) return `${counted(minutes, 'minute')} ago`;
  const hours = Math.ceil(minutes / 60);
  return `${hours < 48 ? counted(hours, 'hour') : counted(Math.ceil(hours / 24), 'day')} ago`;
}

/** The last line is the result. */
function linesOf(impact: Impact, style: Style): Line[] {
  const { services, changes } = impact;
  const shown = services.filter(
    ({ state, breaking, note }) => services.length < 10 || state !== 'compared' || breaking > 0 || note,
  );
  const rest = services.length - shown.length;
  const hitsField = changes.some(({ use, location }) => use === 'used' && location !== '');
  return [
    ...shown.flatMap((service) => serviceLines(service, impact, style)),
    ...(rest > 0
      ? [
          [
            0,
            `No breaking change in ${counted(rest, shown.length > 0 ? 'other service' : 'service')}.`,
          ] as Line,
        ]
      : []),
    ...(hitsField ? [[0, fieldsNote] as Line] : []),
    [0, resultOf(impact)],
  ];
}

function serviceLines(about: ServiceImpact, { environment, days, changes }: Impact, style: Style): Line[] {
  const { service, state, breaking, compatible, revision, note } = about;
  const { quote } = style;
  const baseline = quote(environment) + (revision ? ` (revision ${quote(revision)})` : '');
  const others = compatible > 0 ? `, and ${counted(compatible, 'compatible change')}` : '';
  const summary = {
    compared: `${breaking > 0 ? counted(breaking, 'breaking change') : 'no breaking change'} against ${baseline}${others}`,
    new: `a new service, which ${baseline} does not have`,
    skipped: 'skipped',
    unavailable: 'cannot be checked',
  }[state];
  const breaks = changes.filter((change) => change.service === service && change.verdict === 'breaking');
  const byOperation = new Map<string, ImpactChange[]>();
  for (const change of breaks) {
    const key = JSON.stringify([operationOf(change), change.isEvent]);
    byOperation.set(key, [...(byOperation.get(key) ?? []), change]);
  }
  const unlisted = breaking - breaks.length;
  return [
    [0, `${quote(service)}: ${summary}${note ? `. ${quote(note)}` : ''}`],
    ...[...byOperation.values()].flatMap((all) => operationLines(all, days, style)),
    ...(unlisted > 0 ? [[1, `${unlisted} more changes of these operations are not listed`] as Line] : []),
  ];
}

function operationLines(changes: ImpactChange[], days: number, style: Style): Line[] {
  const first = changes[0]!;
  const sentences = changes.map((change) => {
    const sentence = style
      .sentence(change)
      .replace(/^./, (letter) => letter.toLowerCase())
      .replace(/\.$/, '');
    return `${change.location && `${style.quote(change.location)}: `}${sentence}${change.accepted ? ' (accepted)' : ''}`;
  });
  const isShort = changes.length === 1 && first.location === '';
  const details = [...(isShort ? [] : sentences), ...useLines(first as AffectedUse, days, style)];
  return [
    [1, style.quote(operationOf(first)) + (isShort ? `: ${sentences[0]}` : '')],
    ...details.map((text): Line => [2, text]),
  ];
}

function resultOf({ services, changes, breaking, partial }: Impact): string {
  const unavailable = services.filter(({ state }) => state === 'unavailable').length;
  if (unavailable > 0) return `No result: ${counted(unavailable, 'service')} cannot be checked.`;
  const blocking = changes.filter(isBlocking).length;
  if (blocking > 0) return `Failed: ${counted(blocking, 'breaking change')} may hit a caller.`;
  if (partial) return 'No result: a part may be hidden from you. Check as a reader who sees everything.';
  return breaking > 0 ? 'Passed: each breaking change is unused or accepted.' : 'Passed: nothing breaks.';
}

import type { CatalogEntry } from '../catalog/entry.js';
import type { Selection, Verdict } from '../catalog/selection/source.js';
import type { Survey } from '../catalog/survey.js';
import type { Problem } from '../config/problem.js';

export interface LiveReport {
  /** For `--json`. */
  data: { listing: Verdict[]; services: CatalogEntry[] };
  text: string;
  problems: Problem[];
}

export async function liveCheck(catalog: {
  refresh(): Promise<void>;
  validated(): Promise<void>;
  entries(): CatalogEntry[];
  selection: Selection;
}): Promise<LiveReport> {
  await catalog.refresh();
  await catalog.validated();
  return liveReport({ selection: catalog.selection, entries: catalog.entries() });
}

/** Reports what the portal would show, and why. */
export function liveReport({ selection, entries: services }: Survey): LiveReport {
  const { verdicts, unusedSettings } = selection;
  const lines = [
    'Documentation routes',
    ...verdicts.map(
      ({ route, listed, reason }) => `  ${route}: ${listed ? 'listed' : 'not listed'}, as ${reason}`,
    ),
    '',
    'Documents',
    ...(services.length > 0 ? services.flatMap(linesOf) : ['  none']),
  ];
  const unused = unusedSettings.map((id) =>
    warning('unused-docs-settings', `gatefold.docs.services.${id} names no listed route or service.`),
  );
  return {
    data: { listing: verdicts, services },
    text: lines.map(withoutControls).join('\n'),
    problems: [...services.flatMap(problemsOf), ...unused],
  };
}

/** A document's text must not be able to move the terminal's cursor. */
const withoutControls = (text: string): string => text.replace(/\p{Cc}/gu, ' ');

const warning = (code: string, message: string): Problem => ({
  severity: 'warning',
  code,
  message: withoutControls(message),
});

function linesOf({
  id,
  url,
  status,
  specVersion,
  operations,
  unreachable,
  warnings,
}: CatalogEntry): string[] {
  if (status === 'down') return [`  ${id}: no document`];
  const kind = `${specVersion?.startsWith('2') ? 'Swagger' : 'OpenAPI'} ${specVersion}`;
  return [
    `  ${id}: ${url}, ${kind}, ${operations - unreachable.length} of ${operations} operations reachable`,
    ...warnings.map((each) => `    ${each}`),
  ];
}

function problemsOf({ id, error, unreachable }: CatalogEntry): Problem[] {
  const problems = unreachable.map(({ method, servicePath, reason }) =>
    warning(
      'unreachable-operation',
      `service "${id}": ${method} ${servicePath} cannot be reached. ${reason}`,
    ),
  );
  if (error === undefined) return problems;
  return [{ ...warning('no-document', `service "${id}": ${error}`), severity: 'error' }, ...problems];
}

import { isUnder } from '../../core/paths.js';
import { SampleChecker } from '../../features/usage/check-samples.js';
import { Findings, showFindings, type ShownFinding } from '../../features/usage/findings.js';
import { showsOperation } from '../../features/usage/path-template.js';
import { findOperation } from '../../features/usage/sample.js';
import type { Operation } from '../../openapi/model/model-types.js';
import { OperationIndex } from '../../openapi/operation-index.js';
import type { RecordedCall } from './har.js';
import type { DocumentedService } from './inputs.js';

export interface DriftReport {
  calls: number;
  /** How many were calls of a documented operation, and how many of those had a JSON reply to check. */
  matched: number;
  withBody: number;
  findings: (ShownFinding & { service: string })[];
  /** There were more findings than are listed. */
  cut: boolean;
}

interface Checked {
  id: string;
  /** Set if the service is on a host of its own. */
  origin?: string;
  base: string;
  checker: SampleChecker;
  findings: Findings;
  /** Where its operations were called. A browser's recording has the calls of other sites too. */
  origins: Set<string>;
}

type Listed = { method: string; path: string; own: string; service: Checked };

/** Of the URLs that match no operation. They are kept to the end, when it is known which hosts are the services'. */
const mostUnmatchedCharacters = 64_000_000;
/** About what keeping one costs beside its text. */
const overheadCharacters = 200;

/** Throws if no call is one of a documented operation, since a clean report would then mislead. */
export async function checkRecording(
  recorded: AsyncIterable<RecordedCall>,
  services: readonly DocumentedService[],
): Promise<DriftReport> {
  /** By the origin of operations on a host of their own. The others may have been called on any host. */
  const indexes = new Map<string | undefined, OperationIndex<Listed>>();
  const indexOf = (origin?: string): OperationIndex<Listed> =>
    indexes.get(origin) ?? indexes.set(origin, new OperationIndex<Listed>([])).get(origin)!;
  const all = services.map(({ id, model, prefix, isWholeBase }): Checked => {
    const baseOf = (basePath: string, origin?: string): string =>
      isWholeBase ? prefix : (origin ? '' : prefix) + basePath;
    const originOf = ({ address }: Operation): string | undefined =>
      isWholeBase ? undefined : address?.origin;
    const origin = model.operations.map(originOf).find((each) => each === model.origin);
    const service = {
      id,
      origin,
      base: baseOf(model.basePath, origin),
      checker: new SampleChecker(model),
      findings: new Findings(),
      origins: new Set<string>(),
    };
    for (const operation of model.operations)
      indexOf(originOf(operation)).add({
        method: operation.method,
        path: baseOf(operation.basePath, originOf(operation)) + operation.template,
        own: operation.path,
        service,
      });
    return service;
  });
  const deepestFirst = all.toSorted((a, b) => b.base.length - a.base.length);

  const counts = { calls: 0, matched: 0, withBody: 0 };
  /** By method, origin and path, as JSON. */
  const unmatched = new Map<string, { status: number; count: number; seenAt: number }>();
  let room = mostUnmatchedCharacters;

  function noteUnmatched(call: RecordedCall): void {
    const { method, url, status, contentType, seenAt } = call;
    const { pathname: path, origin } = url;
    if (path.includes('/_gatefold/') || !showsOperation(method, path, status, contentType)) return;
    // The body is at hand only now, and it may be a refusal with status 200. Any service's checker can tell.
    const candidate = deepestFirst.find(({ base }) => isUnder(path, base));
    if (!candidate?.checker.check({ ...call, path, isDocumented: false }, Infinity).length) return;
    const key = JSON.stringify([method, origin, path]);
    const known = unmatched.get(key);
    unmatched.set(key, {
      status,
      count: (known?.count ?? 0) + 1,
      seenAt: Math.max(seenAt, known?.seenAt ?? 0),
    });
    if (!known && (room -= key.length + overheadCharacters) < 0)
      throw new Error(
        `${unmatched.size} different URLs match no operation, which is too many to keep. Split the recording.`,
      );
  }

  for await (const call of recorded) {
    counts.calls++;
    const { origin, pathname } = call.url;
    const findIn = (index?: OperationIndex<Listed>) => index && findOperation(index, call.method, pathname);
    const operation = findIn(indexes.get(origin)) ?? findIn(indexOf());
    if (!operation) {
      noteUnmatched(call);
      continue;
    }
    const { service, method, own: path } = operation;
    counts.matched++;
    if (call.response) counts.withBody++;
    service.origins.add(origin);
    for (const finding of service.checker.check({ ...call, method, path, isDocumented: true }, Infinity))
      service.findings.add(finding);
  }
  if (counts.matched === 0) throw new Error(nothingMatched(counts.calls, all));

  const calledOrigins = new Set(all.flatMap(({ origin, origins }) => (origin ? [] : [...origins])));
  for (const [key, { count, ...call }] of unmatched) {
    const [method, origin, wholePath] = JSON.parse(key) as [string, string, string];
    const above = deepestFirst.filter(({ base }) => isUnder(wholePath, base));
    const owner =
      above.find((each) => each.origin === origin) ??
      above.find((each) => !each.origin && (each.base === '' ? each.origins : calledOrigins).has(origin));
    if (!owner) continue;
    const sample = {
      ...call,
      query: '',
      method,
      path: wholePath.slice(owner.base.length),
      isDocumented: false,
    };
    for (const finding of owner.checker.check(sample, Infinity)) owner.findings.add({ ...finding, count });
  }

  return {
    ...counts,
    findings: all.flatMap(({ id, findings }) =>
      showFindings(findings.list).map((finding) => ({ service: id, ...finding })),
    ),
    cut: all.some(({ findings }) => findings.cutAt > 0),
  };
}

function nothingMatched(calls: number, services: Checked[]): string {
  const bases = [...new Set(services.map(({ origin = '', base }) => origin + base || '/'))]
    .slice(0, 5)
    .join(', ');
  return (
    `None of the ${calls} recorded calls is one of a documented operation, which are below ${bases || 'no path'}. ` +
    'If the calls went through a gateway, say where each document is served, as in /orders=orders.json, or use --gateway.'
  );
}

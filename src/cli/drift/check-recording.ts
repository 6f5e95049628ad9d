import { SampleChecker } from '../../features/usage/check-samples.js';
import { Findings, showFindings, type ShownFinding } from '../../features/usage/findings.js';
import { showsOperation } from '../../features/usage/path-template.js';
import { CallIndex } from '../../features/usage/sample.js';
import { buildModel } from '../../openapi/model/model.js';
import { listedBasePaths } from '../../openapi/model/server.js';
import { OperationIndex, type Indexed } from '../../openapi/operation-index.js';
import { rawOperations } from '../../openapi/raw-operations.js';
import type { RecordedCall } from './har.js';
import type { DocumentedService } from './inputs.js';

export interface DriftReport {
  calls: number;
  /** How many were calls of a documented operation, had a reply that parsed as JSON, and had its fields compared. */
  matched: number;
  withBody: number;
  compared: number;
  findings: (ShownFinding & { service: string })[];
  /** There were more findings than are listed. */
  cut: boolean;
}

interface Checked {
  id: string;
  /** Set if the service is on a host of its own. */
  origin?: string;
  bases: string[];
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
  const indexes = new Map<string | undefined, CallIndex<Listed>>();
  const indexOf = (origin?: string): CallIndex<Listed> =>
    indexes.get(origin) ?? indexes.set(origin, new CallIndex()).get(origin)!;
  const owners = new OperationIndex<Indexed & { base: string; service: Checked }>([]);
  const all = services.map(({ id, document, prefix, isWholeBase }): Checked => {
    const model = buildModel(document);
    const basesOf = (usual: string, listed: string[], origin?: string): string[] =>
      isWholeBase ? [prefix] : [...new Set([usual, ...listed])].map((path) => (origin ? '' : prefix) + path);
    const origins = model.operations.map(({ address }) => (isWholeBase ? undefined : address?.origin));
    const origin = origins.find((each) => each === model.origin);
    const common = listedBasePaths(document);
    const service = {
      id,
      origin,
      bases: basesOf(model.basePath, common, origin),
      checker: new SampleChecker(model),
      findings: new Findings(),
      origins: new Set<string>(),
    };
    for (const base of service.bases) owners.add({ method: '', path: `${base}/{rest=**}`, base, service });
    for (const [index, raw] of rawOperations(document).entries()) {
      const { method, basePath, template, path: own } = model.operations[index]!;
      const listed = [raw.operation, raw.pathItem].map(listedBasePaths).find(({ length }) => length > 0);
      for (const base of basesOf(basePath, listed ?? common, origins[index]))
        indexOf(origins[index]).add({ method, path: base + template, own, service });
    }
    return service;
  });
  /** The deepest base comes first. A further segment lets a path that is itself a base be below it. */
  const ownersOf = (path: string) => owners.at(`${path}/-`).map(({ operation }) => operation);

  const counts = { calls: 0, matched: 0, withBody: 0, compared: 0 };
  /** By method, origin and path, as JSON. */
  const unmatched = new Map<string, { status: number; count: number; seenAt: number }>();
  let room = mostUnmatchedCharacters;

  function noteUnmatched(call: RecordedCall): void {
    const { method, url, status, contentType, seenAt } = call;
    const { pathname: path, origin } = url;
    if (path.includes('/_gatefold/') || !showsOperation(method, path, status, contentType)) return;
    // The body is at hand only now, and it may be a refusal with status 200. Any service's checker can tell.
    if (!ownersOf(path)[0]?.service.checker.check({ ...call, path, isDocumented: false }).findings[0]) return;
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
    const operation =
      indexes.get(origin)?.find(call.method, pathname) ?? indexOf().find(call.method, pathname);
    if (!operation) {
      noteUnmatched(call);
      continue;
    }
    const { service, method, own: path } = operation;
    const { findings, isParsed, isCompared } = service.checker.check({
      ...call,
      method,
      path,
      isDocumented: true,
    });
    counts.matched++;
    counts.withBody += Number(isParsed);
    counts.compared += Number(isCompared);
    service.origins.add(origin);
    for (const finding of findings) service.findings.add(finding);
  }
  if (counts.matched === 0) throw new Error(nothingMatched(counts.calls, all));

  const calledOrigins = new Set(all.flatMap(({ origin, origins }) => (origin ? [] : [...origins])));
  for (const [key, { count, ...call }] of unmatched) {
    const [method, origin, wholePath] = JSON.parse(key) as [string, string, string];
    const above = ownersOf(wholePath);
    const owner =
      above.find(({ service }) => service.origin === origin) ??
      above.find(
        ({ service, base }) => !service.origin && (base ? calledOrigins : service.origins).has(origin),
      );
    if (!owner) continue;
    const path = ['', ...wholePath.split('/').slice(owner.base.split('/').length)].join('/');
    const { findings } = owner.service.checker.check({
      ...call,
      query: '',
      method,
      path,
      isDocumented: false,
    });
    for (const finding of findings) owner.service.findings.add({ ...finding, count });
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
  const bases = [
    ...new Set(services.flatMap(({ origin = '', bases }) => bases.map((base) => origin + base || '/'))),
  ]
    .slice(0, 5)
    .join(', ');
  return (
    `None of the ${calls} recorded calls is one of a documented operation, which are below ${bases || 'no path'}. ` +
    'If the calls went through a gateway, say where each document is served, as in /orders=orders.json, or use --gateway.'
  );
}

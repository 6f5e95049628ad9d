import { SampleChecker } from '../../catalog/traffic/check-samples.js';
import { Findings, showFindings, type ShownFinding } from '../../catalog/traffic/findings.js';
import { showsOperation } from '../../catalog/traffic/path-template.js';
import { findOperation } from '../../catalog/traffic/sample.js';
import { OperationIndex } from '../../openapi/operation-index.js';
import { isUnder } from '../../proxy/request-path.js';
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
  base: string;
  checker: SampleChecker;
  findings: Findings;
  /** Where its operations were called. A browser's recording has the calls of other sites too. */
  origins: Set<string>;
}

/** Throws if no call is one of a documented operation, since a clean report would then mislead. */
export function checkRecording(
  calls: readonly RecordedCall[],
  services: readonly DocumentedService[],
): DriftReport {
  const index = new OperationIndex<{ method: string; path: string; own: string; service: Checked }>([]);
  const all = services.map(({ id, model, prefix, isWholeBase }): Checked => {
    const baseOf = ({ basePath }: { basePath: string }): string => (isWholeBase ? prefix : prefix + basePath);
    const service = {
      id,
      base: baseOf(model),
      checker: new SampleChecker(model),
      findings: new Findings(),
      origins: new Set<string>(),
    };
    for (const operation of model.operations)
      index.add({
        method: operation.method,
        path: baseOf(operation) + operation.template,
        own: operation.path,
        service,
      });
    return service;
  });
  const check = (
    { checker, findings }: Checked,
    call: RecordedCall,
    place: { method: string; path: string; isDocumented: boolean },
  ): void => checker.check({ ...call, ...place }, Infinity).forEach((finding) => findings.add(finding));

  const unmatched = new Set<RecordedCall>();
  for (const call of calls) {
    const operation = findOperation(index, call.method, call.url.pathname);
    if (!operation) unmatched.add(call);
    else
      check(operation.service, call, { method: operation.method, path: operation.own, isDocumented: true });
    operation?.service.origins.add(call.url.origin);
  }
  if (unmatched.size === calls.length) throw new Error(nothingMatched(calls, all));

  const deepestFirst = all.toSorted((a, b) => b.base.length - a.base.length);
  for (const call of unmatched) {
    const { method, url, status, contentType } = call;
    const isCalledThere = ({ base, origins }: Checked): boolean =>
      origins.has(url.origin) || (base !== '' && all.some((other) => other.origins.has(url.origin)));
    const owner = deepestFirst.find(
      (service) => isUnder(url.pathname, service.base) && isCalledThere(service),
    );
    if (
      !owner ||
      url.pathname.includes('/_gatefold/') ||
      !showsOperation(method, url.pathname, status, contentType)
    )
      continue;
    check(owner, call, { method, path: url.pathname.slice(owner.base.length), isDocumented: false });
  }

  const matched = calls.filter((call) => !unmatched.has(call));
  return {
    calls: calls.length,
    matched: matched.length,
    withBody: matched.filter(({ response }) => response).length,
    findings: all.flatMap(({ id, findings }) =>
      showFindings(findings.list).map((finding) => ({ service: id, ...finding })),
    ),
    cut: all.some(({ findings }) => findings.cutAt > 0),
  };
}

function nothingMatched({ length }: readonly RecordedCall[], services: Checked[]): string {
  const bases = [...new Set(services.map(({ base }) => base || '/'))].slice(0, 5).join(', ');
  return (
    `None of the ${length} recorded calls is one of a documented operation, which are below ${bases || 'no path'}. ` +
    'If the calls went through a gateway, say where each document is served, as in /orders=orders.json, or use --gateway.'
  );
}

import type { JsonObject } from '../json.js';
import { buildModel } from '../model/model.js';
import type { ApiModel, Operation } from '../model/model-types.js';
import { resolveIdentifiers } from '../reading/identifiers.js';
import { correctLetterCase } from '../reading/letter-case.js';
import { compareBodies, compareResponses } from './bodies.js';
import type { Comparison } from './change.js';
import { ChangeLog } from './change-log.js';
import { match, type Matching } from './matching.js';
import { quoted } from './members.js';
import { compareNotes } from './notes.js';
import { pairOperations, type PairedOperations, type PairingOptions } from './pairing.js';
import { compareParameters } from './parameters.js';
import { Position } from './position.js';
import type { Finding } from './rules.js';
import { SchemaPairs } from './schema-pairs.js';
import { compareSecurity } from './security.js';
import { UnchangedParts } from './unchanged.js';

/** What changed from one document to another, by meaning. They may be of different OpenAPI versions. */
export function compareDocuments(
  before: JsonObject,
  after: JsonObject,
  options: PairingOptions = {},
): Comparison {
  // A stored version may not have been through these yet.
  [before, after].forEach(correctLetterCase);
  [before, after].forEach(resolveIdentifiers);
  const [old, now] = [buildModel(before), buildModel(after)];
  const [log, unchanged] = [new ChangeLog(), new UnchangedParts(before, after)];
  const pairs = {
    sent: new SchemaPairs('sent', unchanged),
    received: new SchemaPairs('received', unchanged),
  };
  const top = new Position({ log, unchanged, pairs, areSwagger2: !before.openapi && !after.openapi }, 'sent');
  compareIntroductions(old, now, top);
  const earlier = { document: before, operations: old.operations };
  compareOperations(pairOperations(earlier, { document: after, operations: now.operations }, options), top);
  compareOperations(matchByKey(old.webhooks, now.webhooks), top.inEvent());
  return log.result();
}

function compareIntroductions(before: ApiModel, after: ApiModel, top: Position): void {
  const [old, now] = [before.info, after.info];
  // OpenAPI 3 requires both, so a conversion has to make up what was missing.
  if (old.version && now.version && old.version !== now.version) {
    top.at('info').report({ code: 'version-changed', from: old.version, to: now.version });
  }
  const wasRetitled = old.title && now.title && old.title !== now.title;
  top
    .at('info')
    .report(...(wasRetitled ? [{ code: 'description-changed' } as const] : compareNotes(old, now)));
  for (const [oldTag, tag] of match(before.tags, after.tags, ({ name }) => name).pairs) {
    top.at(`tag ${tag.name}`).report(...compareNotes(oldTag, tag));
  }
}

const matchByKey = (before: Operation[], after: Operation[]) => match(before, after, ({ key }) => key);

/** `requests` has the direction of the operations' requests. Webhooks and callbacks have no address. */
function compareOperations(
  { pairs, removed, added, compareAddress }: Matching<Operation> & Partial<PairedOperations>,
  requests: Position,
): void {
  for (const { key } of removed) requests.inOperation(key).report({ code: 'operation-removed' });
  for (const { key } of added) requests.inOperation(key).report({ code: 'operation-added' });
  // A doubt about a base holds for all operations below it, so it is one change of the document.
  const doubts = new Map<string, Finding>();
  for (const [before, after] of pairs) {
    const position = requests.inOperation(after.key, before.key);
    for (const finding of compareAddress?.(before, after) ?? []) {
      if (finding.code === 'base-path-unclear') doubts.set(`${finding.from} ${finding.to}`, finding);
      else position.report(finding);
    }
    position.report(...compareNotes(before, after), ...compareNames(before, after));
    position.at('security').report(...compareSecurity(before.security, after.security));
    if (!position.shared.unchanged.hasMessages(before, after)) {
      compareParameters(before, after, position);
      compareBodies(before.body, after.body, position.at('request body'));
      compareResponses(before.responses, after.responses, position.reversed());
    }
    // Only one level of callbacks is followed, since they may refer to each other without end.
    if (compareAddress) compareCallbacks(before, after, position.inEvent());
  }
  requests.report(...doubts.values());
}

function compareCallbacks(before: Operation, after: Operation, position: Position): void {
  const [old, now] = [before, after].map(({ callbacks }) =>
    callbacks.flatMap(({ operations }) => operations),
  );
  compareOperations(matchByKey(old ?? [], now ?? []), position.at('callback'));
}

function compareNames(before: Operation, after: Operation): Finding[] {
  const findings: Finding[] = [];
  // Generators number the ids that clash, in whatever order they meet them.
  const [oldId, id] = [before, after].map(({ operationId }) => operationId?.replace(/(_\d+)+$/, ''));
  if (oldId && id && oldId !== id) {
    findings.push({ code: 'operation-id-changed', from: before.operationId, to: after.operationId });
  }
  const [from, to] = [before, after].map(({ tags }) => tags.toSorted().map(quoted).join(', ') || 'none');
  if (from !== to) findings.push({ code: 'tags-changed', from, to });
  return findings;
}

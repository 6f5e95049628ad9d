import type { Address } from '../../openapi/address.js';
import { pathVariables, withoutPatterns } from '../../openapi/path-key.js';
import { isUnder } from '../../proxy/request-path.js';
import type { CatalogContext } from '../context.js';
import type { FetchedDocument } from '../fetched-document.js';
import { before, below } from '../prefix.js';
import type { Source } from '../selection/source.js';
import type { OutlinedOperation, OutlinedServer } from '../tasks/outline.js';
import { mapInSlices } from '../time-slices.js';
import { Addresser } from './addresser.js';
import { publicAuthUrl } from './auth-urls.js';
import { termsOf, type AwaitedCall, type Confirmation, type Conclusion } from './confirmation.js';
import { isInternal } from './internal-host.js';
import type { Way } from './prove.js';
import { isSameRule, type Claim, type Reading } from './readings.js';
import { requiredParameters, shownConditions, valuesOf, type AddedParameter } from './requirements.js';
import { constraintsOn } from './route-pattern.js';

export interface PlannedOperation {
  method: string;
  /** Below the plan's `base`. An unreachable operation keeps its key. */
  path: string;
  address: Address;
  parameters?: AddedParameter[];
  /** Set if a successful call would confirm the address. */
  awaits?: AwaitedCall;
}

/** Every address of a document, as plain data that a worker can write into it. All count from the hub's root. */
export interface AddressPlan {
  base: string;
  /** In the outline's order. */
  operations: PlannedOperation[];
  /** A warning for the entry. It names no operation. */
  doubt?: string;
  authUrls: [written: string, mapped: string][];
  /** Mentions of these origins, with the service's root after them or not, become the public root. */
  internal: { origins: string[]; serviceRoot: string; publicRoot: string };
}

/** The reading by which a claim's operations are addressed. */
interface Choice {
  claim: Claim;
  reading: Reading;
  /** The other likely readings, unless this one is confirmed. */
  rivals: Reading[];
  /** Only if it is about this document and these routes. */
  conclusion?: Conclusion;
  inconclusive: Set<number>;
}

/** Proof needs the route table, which lives on the main thread, so this runs there in slices. */
export async function planAddresses(
  source: Source,
  document: FetchedDocument,
  context: CatalogContext,
  confirmation?: Confirmation,
): Promise<AddressPlan> {
  const { outline, place } = document;
  const addresser = new Addresser(source, document, context);
  const isCurrent = confirmation?.terms === termsOf(addresser);
  const choices = addresser.claims.map((claim) => choose(claim, document, confirmation, isCurrent));
  const choiceAt: Choice[] = [];
  for (const choice of choices) for (const index of choice.claim.operations) choiceAt[index] = choice;
  const operations = await mapInSlices([...outline.operations.keys()], (index) =>
    planOperation(index, choiceAt[index]!, addresser),
  );

  const publicRoot = below(addresser.publicRoot, context.settings.server.basePath);
  const reached = outline.operations.flatMap(({ path: key }, index) => {
    const planned = operations[index]!;
    return planned.address.route === undefined ? [] : [{ key, planned }];
  });
  const base = commonBase(reached, publicRoot);
  for (const { planned } of reached) planned.path = planned.path.slice(base.length);
  const service = { document, routes: addresser.routes, base: choices[0]?.reading.base ?? '' };
  const doubted = choices.find(({ claim }) =>
    claim.operations.some((index) => operations[index]!.address.doubt),
  );
  return {
    base,
    operations,
    doubt: doubted && describeDoubt(doubted, addresser),
    authUrls: outline.authUrls.flatMap((authUrl) => {
      const mapped = publicAuthUrl(authUrl, service, context);
      return mapped === undefined ? [] : [[authUrl.url, mapped]];
    }),
    internal: {
      origins: [...new Set([...(place.origin ? [place.origin] : []), ...outline.origins.filter(isInternal)])],
      serviceRoot: place.serviceRoot,
      publicRoot,
    },
  };
}

function choose(
  claim: Claim,
  { outline, pathRule }: FetchedDocument,
  confirmation: Confirmation | undefined,
  isCurrent: boolean,
): Choice {
  const found = confirmation?.conclusions[claim.id];
  // A document that an earlier release stored has that release's choice in it.
  const preferred = found?.reading ?? (outline.digest === undefined ? pathRule : undefined);
  const known = claim.readings.find((each) => isSameRule(each, preferred));
  const reading = known ?? claim.readings[0]!;
  const conclusion = isCurrent && known ? found : undefined;
  const rivals = conclusion?.confirmed.length
    ? []
    : claim.readings.filter((each) => each !== reading && !each.isUnlikely);
  return { claim, reading, rivals, conclusion, inconclusive: new Set(conclusion?.callsConfirm?.except) };
}

/** Its `path` is the whole public path, until the plan has a base. */
function planOperation(index: number, choice: Choice, addresser: Addresser): PlannedOperation {
  const { outline, place } = addresser.document;
  const { server, hub } = addresser.context.settings;
  const operation = outline.operations[index]!;
  const { method } = operation;
  const located = addresser.locate(operation, choice.reading);
  const doubt = doubtOf(operation, choice, addresser, located.way);
  if (!located.way) {
    const address = { servicePath: located.servicePath, ...located.refusal, ...(doubt && { doubt }) };
    return { method, path: operation.path, address };
  }
  const { way, scope } = located;
  const { claim, conclusion } = choice;
  const isConfirmed = conclusion?.confirmed.includes(scope) === true;
  // Springdoc knows that it has no context path, even if the routes of the team's gateway suggest one.
  const isRootless = hub && outline.isSpringdoc && outline.server.basePath === '';
  const address: Address = {
    route: way.route.id,
    servicePath: isRootless ? below(located.servicePath, place.serviceRoot) || '/' : located.servicePath,
    evidence: isConfirmed ? 'confirmed' : 'inferred',
  };
  if (doubt) address.doubt = doubt;
  if (way.conditions.length > 0) address.conditions = shownConditions(way.route, way.conditions);
  const planned: PlannedOperation = { method, path: below(way.publicPath, server.basePath) || '/', address };
  const parameters = addedParameters(operation, operation.server ?? outline.server, way);
  if (parameters.length > 0) planned.parameters = parameters;
  if (!isConfirmed && conclusion?.callsConfirm && !choice.inconclusive.has(index))
    planned.awaits = { claim: claim.id, scope };
  return planned;
}

function addedParameters({ path }: OutlinedOperation, server: OutlinedServer, way: Way): AddedParameter[] {
  const { route, publicPath } = way;
  const names = publicPath.includes('{') ? pathVariables(withoutPatterns(publicPath)) : [];
  const added = names.filter((name) => !path.includes(`{${name}}`) && !path.includes(`{${name}=`));
  if (added.length === 0) return requiredParameters(route);
  const constraints = constraintsOn(route, publicPath);
  const variables = added.map((name): AddedParameter => {
    const ofServer =
      server.variables && Object.hasOwn(server.variables, name) ? server.variables[name] : undefined;
    const description =
      ofServer?.description ?? `A variable of the ${ofServer ? "server's URL" : "gateway's route"}.`;
    return { in: 'path', name, ...ofServer, ...valuesOf(constraints.get(name)), description };
  });
  return [...variables, ...requiredParameters(route)];
}

/** `base-path` can only put something in front of the keys. */
const settingFor = ({ rivals }: Choice): string =>
  rivals.some(({ drop }) => drop !== '') ? 'public-prefix' : 'base-path';

function doubtOf(
  operation: OutlinedOperation,
  choice: Choice,
  addresser: Addresser,
  way?: Way,
): Address['doubt'] {
  if (choice.rivals.length === 0) return undefined;
  const others = choice.rivals
    .flatMap((rival) => addresser.locate(operation, rival).way?.publicPath ?? [])
    .filter((path) => path !== way?.publicPath)
    .map((path) => below(path, addresser.context.settings.server.basePath) || '/');
  if (others.length === 0) return undefined;
  return { others: [...new Set(others)], setting: addresser.setting(settingFor(choice)) };
}

const doubtOpening = "The service may have the document's paths";

/** Tells a plan's `doubt` from an entry's other warnings. */
export const isDoubt = (warning: string): boolean => warning.startsWith(doubtOpening);

function describeDoubt(choice: Choice, addresser: Addresser): string {
  const where = ({ base, drop }: Reading): string =>
    `below ${base || '/'}${drop && ` without ${drop} in front`}`;
  const readings = [choice.reading, ...choice.rivals].map(where).join(' or ');
  return (
    `${doubtOpening} ${readings}, and did not confirm which; the first was assumed. ` +
    `Set ${addresser.setting(settingFor(choice))} to settle it.`
  );
}

/** A base that leaves the keys as the service wrote them, if there is one. */
function commonBase(reached: { key: string; planned: PlannedOperation }[], publicRoot: string): string {
  const [first] = reached;
  const bases = [(first && before(first.planned.path, first.key)) ?? publicRoot, publicRoot];
  const fits = (base: string): boolean =>
    !base.includes('{') && reached.every(({ planned: { path } }) => isUnder(path, base) && path !== base);
  return bases.find(fits) ?? '';
}

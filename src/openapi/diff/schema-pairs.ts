import type { Schema } from '../schema/schema.js';
import type { Direction, Finding } from './rules.js';
import { type SchemaFinding, type SchemaPair, SchemaStep } from './schema-step.js';

/** Cycles of different lengths pair each schema with every other. The largest public APIs need under 50,000. */
const MAX_PAIRS = 500_000;

interface Node {
  pair: SchemaPair;
  findings: SchemaFinding[];
  inner: { step: string; node: Node }[];
  outer: Node[];
  /** Whether there is a finding here or anywhere inside. */
  differs: boolean;
}

interface Trail {
  step: string;
  from?: Trail;
}

/**
 * The graph of all pairs of schemas that stand at the same place in two documents. Each pair is
 * compared once, however many operations share it and whatever cycles it lies on.
 */
export class SchemaPairs {
  private readonly ids = new Map<Schema | undefined, number>();
  private readonly nodes = new Map<string, Node>();
  private readonly findings = new Map<string, SchemaFinding>();
  private readonly unexplored: Node[] = [];

  constructor(private readonly direction: Direction) {}

  /** Reports each difference inside two schemas once, with the shortest path that leads to it. */
  walk(
    before: Schema | undefined,
    after: Schema | undefined,
    report: (finding: Finding, path: () => string) => void,
  ): void {
    const root = this.nodeOf({ before, after });
    for (let node = this.unexplored.pop(); node; node = this.unexplored.pop()) this.explore(node);

    const reported = new Set<SchemaFinding>();
    // A Map's iterator also visits what is added on the way, which makes this breadth first.
    const trails = new Map<Node, Trail>([[root, { step: '' }]]);
    for (const [{ findings, inner }, trail] of trails) {
      for (const finding of findings) {
        if (!reported.has(finding)) report(finding, () => pathOf(trail) + finding.step);
        reported.add(finding);
      }
      for (const { step, node } of inner) {
        if (node.differs && !trails.has(node)) trails.set(node, { step, from: trail });
      }
    }
  }

  private explore(node: Node): void {
    const { findings, inner } = new SchemaStep(node.pair, this.direction);
    node.findings = findings.map((finding) => this.shared(finding));
    node.inner = inner.map((pair) => ({ step: pair.step, node: this.nodeOf(pair) }));
    for (const { node: inside } of node.inner) inside.outer.push(node);
    if (findings.length > 0 || node.inner.some(({ node: inside }) => inside.differs)) markDiffering(node);
  }

  private nodeOf(pair: SchemaPair): Node {
    const key = `${this.idOf(pair.before)} ${this.idOf(pair.after)} ${pair.areVariants ?? false}`;
    const known = this.nodes.get(key);
    if (known) return known;
    if (this.nodes.size === MAX_PAIRS) {
      throw new Error(`the schemas of the two documents form more than ${MAX_PAIRS} pairs`);
    }
    const node: Node = { pair, findings: [], inner: [], outer: [], differs: false };
    this.nodes.set(key, node);
    this.unexplored.push(node);
    return node;
  }

  /** One object for a finding that several pairs have, as the uses and subtypes of one model do. */
  private shared(finding: SchemaFinding): SchemaFinding {
    const { subject, step, code, from, to } = finding;
    const key = JSON.stringify([this.idOf(subject), step, code, from, to]);
    const first = this.findings.get(key) ?? finding;
    this.findings.set(key, first);
    return first;
  }

  private idOf(schema: Schema | undefined): number {
    const id = this.ids.get(schema) ?? this.ids.size;
    this.ids.set(schema, id);
    return id;
  }
}

function markDiffering(start: Node): void {
  const pending = [start];
  for (let node = pending.pop(); node; node = pending.pop()) {
    if (node.differs) continue;
    node.differs = true;
    for (const outside of node.outer) pending.push(outside);
  }
}

function pathOf(end: Trail): string {
  let path = '';
  for (let trail: Trail | undefined = end; trail; trail = trail.from) path = trail.step + path;
  return path;
}

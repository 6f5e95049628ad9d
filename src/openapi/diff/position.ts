import type { JsonObject } from '../json.js';
import type { Schema } from '../schema/schema.js';
import type { Comparison } from './change.js';
import { ChangeLog } from './change-log.js';
import { type Direction, type Finding, opposite } from './rules.js';
import { SchemaPairs } from './schema-pairs.js';
import { UnchangedSchemas } from './unchanged.js';

interface Shared {
  log: ChangeLog;
  areSwagger2: boolean;
  pairs: Record<Direction, SchemaPairs>;
}

/** Where in the two documents a comparison has got to. What is reported here gets that location. */
export class Position {
  private constructor(
    private readonly shared: Shared,
    readonly direction: Direction,
    private readonly operation?: string,
    private readonly location = '',
  ) {}

  /** The top of a new comparison. */
  static start(before: JsonObject, after: JsonObject): Position {
    const unchanged = new UnchangedSchemas(before, after);
    const pairs = {
      sent: new SchemaPairs('sent', unchanged),
      received: new SchemaPairs('received', unchanged),
    };
    return new Position(
      { log: new ChangeLog(), pairs, areSwagger2: !before.openapi && !after.openapi },
      'sent',
    );
  }

  get areSwagger2(): boolean {
    return this.shared.areSwagger2;
  }

  /** Callbacks stay in the operation that declares them. */
  inOperation(key: string): Position {
    if (this.operation !== undefined) return this.at(key);
    return new Position(this.shared, this.direction, key);
  }

  at(words: string): Position {
    return new Position(this.shared, this.direction, this.operation, `${this.location} ${words}`.trim());
  }

  reversed(): Position {
    return new Position(this.shared, opposite(this.direction), this.operation, this.location);
  }

  report(...findings: Finding[]): void {
    for (const finding of findings) this.record(finding, () => this.location);
  }

  compareSchemas(before: Schema | undefined, after: Schema | undefined): void {
    this.shared.pairs[this.direction].walk(before, after, (finding, path) => {
      this.record(finding, () => `${this.location} ${path().replace(/^\./, '')}`.trim());
    });
  }

  result(): Comparison {
    return this.shared.log.result();
  }

  private record(finding: Finding, locate: () => string): void {
    this.shared.log.record(finding, this.direction, this.operation, locate);
  }
}

import type { ApiModel, Operation } from '../../../openapi/model/model-types.js';
import type { Subject } from '../format.js';
import { wordsIn, type Words } from '../words.js';
import { flattened, muted, type Block, type Row, type Span } from './blocks.js';
import { richText } from './rich-text.js';

const ROWS_FOR_ALL_OPERATIONS = 20_000;
const FEWEST_ROWS = 20;
const MOST_ROWS = 150;

/** What the parts of one service's manual share. */
export class Context {
  readonly words: Words;
  readonly baseUrl?: string;
  /** The id of each model's section, by its name. Empty where the models are not written. */
  readonly anchors = new Map<string, string>();
  /** How long a table or an example may get by opening models in place. Less in a large service. */
  readonly rowBudget: number;
  private readonly cells = new Map<string | undefined, Span[]>();

  constructor(
    readonly model: ApiModel,
    { language, baseUrl }: Pick<Subject, 'language' | 'baseUrl'>,
    mostRows = MOST_ROWS,
  ) {
    this.words = wordsIn(language);
    const isOnOwnHost = model.operations.some(({ address }) => address?.origin === model.origin);
    this.baseUrl = isOnOwnHost ? model.origin : baseUrl;
    const share = ROWS_FOR_ALL_OPERATIONS / model.operations.length;
    this.rowBudget = Math.min(mostRows, Math.max(FEWEST_ROWS, share));
  }

  /** The public URL of the service or of one operation, without the operation's path. */
  rootOf({ origin, basePath, address }: Pick<Operation, 'origin' | 'basePath' | 'address'>): string {
    return (address?.origin ?? this.baseUrl ?? origin) + basePath;
  }

  /** A description for a table cell. Generated documents repeat theirs thousands of times. */
  cell(description: string | undefined): Span[] {
    const spans = this.cells.get(description) ?? flattened(richText(description));
    this.cells.set(description, spans);
    return spans;
  }

  /** `Name: value`, or nothing without a value. */
  fact(name: string, value: Span[]): Span[] {
    return value.length > 0 ? [muted(name + this.words.colon), ...value] : [];
  }

  /** `columns` has the width of each, in per cent, by its title. */
  table(columns: Partial<Record<keyof Words, number>>, rows: Row[]): Block[] {
    const head = Object.keys(columns).map((title) => [{ text: this.words[title as keyof Words] }]);
    return rows.length > 0 ? [{ kind: 'table', widths: Object.values(columns), head, rows }] : [];
  }
}

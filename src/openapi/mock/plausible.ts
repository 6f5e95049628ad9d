import RandExp from 'randexp';
import { numberFrom, type Json } from '../json.js';
import { sampleScalar } from '../sample/sample-scalar.js';
import type { Schema } from '../schema/schema.js';
import type { Dice } from './dice.js';

export type MockLanguage = 'en' | 'zh';

type Texts = readonly [en: readonly string[], zh: readonly string[]];
type Maker = Texts | ((dice: Dice) => string);

const MAX_LENGTH = 10_000;

const longId = (dice: Dice): string => `179${dice.digits(16)}`;
const instant = (dice: Dice): Date => new Date(Date.UTC(2025, 0, 1) + dice.between(0, 525_000) * 60_000);
const dateTime = (dice: Dice): string => instant(dice).toISOString().replace('.000', '');
const email = (dice: Dice): string => `user${dice.digits(3)}@example.com`;
const url = (dice: Dice): string => `https://example.com/${dice.digits(8, 16)}`;

const BY_FORMAT = new Map<string, Maker>([
  ['date-time', dateTime],
  ['date', (dice) => dateTime(dice).slice(0, 10)],
  [
    'uuid',
    (dice) =>
      [8, 4, '4', '8', 12]
        .map((part) => (typeof part === 'number' ? dice.digits(part, 16) : part + dice.digits(3, 16)))
        .join('-'),
  ],
  ['email', email],
  ['int64', longId],
  ['uint64', longId],
  ...['uri', 'url', 'uri-reference', 'uri-template', 'iri'].map((format) => [format, url] as const),
  ['json-pointer', () => '/items/0'],
]);

/** Matched against a field's name in snake case; the first that fits decides. */
const BY_NAME: [RegExp, Maker][] = [
  [/(^|_)(ids?|no|sn)$/, longId],
  [/mail/, email],
  [/(phone|mobile|tel)(_number)?$/, (dice) => `138${dice.digits(8)}`],
  [/(url|uri|link|href|avatar|icon|image|img|pic|photo|logo)s?$/, url],
  [/(^|_)(date|birthday)$/, (dice) => dateTime(dice).slice(0, 10)],
  [/(time|_at|timestamp)$/, dateTime],
  [/(^|_)ip(_addr(ess)?)?$/, (dice) => `192.0.2.${dice.between(1, 254)}`],
  [/token|secret|password|hash|(^|_)key$/, (dice) => dice.digits(24, 16)],
  [/^(msg|message)$/, [['Success'], ['操作成功']]],
  [/(^|_)(code|sku)$/, (dice) => `A${dice.digits(5)}`],
  [/(^|_)(user_?name|login|account)$/, (dice) => `user${dice.digits(3)}`],
  [
    /(nick|real|first|last|full)_?name|author|owner|_by$/,
    [
      ['Alex Doe', 'Sam Roe', 'Kim Poe'],
      ['张三', '李四', '王五'],
    ],
  ],
  [
    /city|province/,
    [
      ['London', 'Toronto', 'Sydney'],
      ['北京', '上海', '杭州'],
    ],
  ],
  [
    /address|street/,
    [
      ['12 Main Street', '48 Park Road'],
      ['人民路 12 号', '中山路 48 号'],
    ],
  ],
  [
    /desc|remark|note|comment|content|summary|detail|reason/,
    [
      ['Checked and ready to use.', 'No further remarks.'],
      ['已核对，可以正常使用。', '暂无其他说明。'],
    ],
  ],
  [
    /status|state/,
    [
      ['active', 'pending'],
      ['正常', '待处理'],
    ],
  ],
  [/version/, (dice) => `1.${dice.digits(1)}.0`],
  [/currency/, [['USD', 'EUR'], ['CNY']]],
];

const ANY_TEXT: Texts = [
  ['Standard plan', 'Spring offer', 'Blue notebook', 'Main store'],
  ['标准套餐', '春季活动', '蓝色笔记本', '旗舰店'],
];

const NUMBERS: [RegExp, (dice: Dice) => number][] = [
  [/^(status_code|code)$/, () => 200],
  [/^(err_?code|errno|error_code|offset)$/, () => 0],
  [/^(page|current|page_(no|num|number|index)|pages|total_pages|version)$/, () => 1],
  [/(^|_)(size|limit|per_page)$/, () => 10],
  [/^total(_count|_elements)?$/, () => 2],
  [/(^|_)(status|state|type|flag|sex|gender|level|sort)$/, () => 1],
  [/(^|_)age$/, (dice) => dice.between(18, 65)],
  [/(^|_)year$/, (dice) => dice.between(2015, 2025)],
  [/(^|_)ids?$/, (dice) => dice.between(1000, 99_999)],
];

/** Values that a scalar field might have, the most lifelike first. The caller takes the first that is valid. */
export function* plausibleValues(
  schema: Schema,
  field: string,
  language: MockLanguage,
  dice: Dice,
): Generator<Json> {
  const name = field.replace(/(?<=[a-z\d])(?=[A-Z])|-/g, '_').toLowerCase();
  const { type, format = '', limits } = schema;
  if (type === 'boolean') yield !/delet|disabl|error|fail|lock|expired|empty/.test(name);
  else if (type === 'integer' || type === 'number') yield* numbers(schema, name, dice);
  else if (type === 'string') {
    const maker =
      format && format !== 'password'
        ? BY_FORMAT.get(format)
        : (BY_NAME.find(([pattern]) => pattern.test(name))?.[1] ?? ANY_TEXT);
    if (maker) {
      const text = typeof maker === 'function' ? maker(dice) : dice.pick(maker[language === 'zh' ? 1 : 0]);
      yield text
        .padEnd(Math.min(Number(limits.minLength ?? 0), MAX_LENGTH), text)
        .slice(0, Number(limits.maxLength ?? MAX_LENGTH));
    }
    if (limits.pattern) yield* fromPattern(limits.pattern, Number(limits.minLength ?? 0), dice);
  }
  yield sampleScalar(schema);
}

function* numbers({ type, format, limits }: Schema, name: string, dice: Dice): Generator<Json> {
  if (format === 'int64' && /(^|_)ids?$/.test(name)) yield numberFrom(longId(dice));
  if (format === 'int64' && /time(stamp)?$|_at$/.test(name)) yield instant(dice).getTime();
  const named = NUMBERS.find(([pattern]) => pattern.test(name))?.[1];
  if (named) yield named(dice);
  const low = Number(limits.minimum ?? limits.exclusiveMinimum ?? 1);
  const high = Math.min(
    Number(limits.maximum ?? limits.exclusiveMaximum ?? Infinity),
    Math.max(low, 0) + 100,
  );
  const from = Math.max(low, Math.min(1, high - 1));
  if (type === 'number' && !limits.multipleOf)
    yield dice.between(Math.ceil(from * 100), Math.floor(high * 100)) / 100;
  const step = Math.max(1, Number(limits.multipleOf ?? 1));
  yield dice.between(Math.ceil(from / step), Math.floor(high / step)) * step;
}

function* fromPattern(pattern: string, minLength: number, dice: Dice): Generator<string> {
  // A count such as {100000} would be written out, and nested ones multiply.
  const counts = Array.from(pattern.matchAll(/\{(\d+)/g), ([, count]) => Math.max(1, Number(count)));
  if (counts.some((count) => count > MAX_LENGTH)) return;
  let maker;
  try {
    maker = new RandExp(pattern);
  } catch {
    return;
  }
  let steps = 0;
  maker.randInt = (low, high) => {
    if (++steps > MAX_LENGTH) throw new RangeError('The pattern asks for too long a text');
    return dice.between(low, Math.min(high, low + 200));
  };
  for (const longest of [6, 6, 2, 12, minLength, minLength * 2, minLength * 2, minLength * 4]) {
    maker.max = Math.min(longest, 200);
    try {
      yield maker.gen();
    } catch {
      return;
    }
  }
}

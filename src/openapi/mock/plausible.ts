import { numberFrom, type Json } from '../json.js';
import type { Dice } from '../sample/dice.js';
import type { Position } from '../sample/generate.js';
import { withinLength } from '../sample/sample-scalar.js';
import type { Schema } from '../schema/schema.js';

export type MockLanguage = 'en' | 'zh';

type Texts = readonly [en: readonly string[], zh: readonly string[]];
type Maker = Texts | ((dice: Dice) => string);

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
];

/** Lifelike values for a scalar field, the best first. They may break its limits. */
export function plausibleValues(
  schema: Schema,
  position: Position,
  dice: Dice,
  language: MockLanguage,
): Json[] {
  const name = position.name.replace(/(?<=[a-z\d])(?=[A-Z])|-/g, '_').toLowerCase();
  const { type, format = '', limits } = schema;
  if (type === 'boolean')
    return position.isRepeat
      ? []
      : [!/delet|disabl|error|fail|lock|expired|empty|has_(next|more)/.test(name)];
  if (type === 'integer' || type === 'number') return numbers(schema, name, position, dice);
  const maker =
    format && format !== 'password'
      ? BY_FORMAT.get(format)
      : (BY_NAME.find(([pattern]) => pattern.test(name))?.[1] ?? ANY_TEXT);
  // Texts that are cut to a length may all be the same.
  if (type !== 'string' || !maker || (position.isRepeat && limits.maxLength)) return [];
  if (typeof maker === 'function') return [withinLength(maker(dice), limits)];
  const texts = maker[language === 'zh' ? 1 : 0];
  const number = maker === ANY_TEXT && position.turn > 0 ? ` ${position.turn + 1}` : '';
  return [withinLength(dice.pick(texts) + number, limits)];
}

function numbers(
  { type, format, limits }: Schema,
  name: string,
  { turn, isRepeat }: Position,
  dice: Dice,
): Json[] {
  // The last digits keep the ids of a page's rows apart.
  if (/(^|_)ids?$/.test(name))
    return [format === 'int64' ? numberFrom(longId(dice)) : dice.between(10, 99_999) * 100 + (turn % 100)];
  if (format === 'int64' && /time(stamp)?$|_at$/.test(name)) return [instant(dice).getTime()];
  const named = isRepeat
    ? []
    : NUMBERS.filter(([pattern]) => pattern.test(name)).map(([, make]) => make(dice));
  if (limits.multipleOf) return named;
  return [...named, type === 'number' ? dice.between(100, 9999) / 100 : dice.between(1, 100)];
}

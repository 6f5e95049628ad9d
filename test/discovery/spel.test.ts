import fc from 'fast-check';
import { parseExpression } from '../../src/gateway/discovery/spel/expression.js';

const instance = {
  serviceId: 'ORDER-SERVICE',
  host: 'orders.test',
  port: 8080,
  secure: false,
  metadata: { edge: 'true', prefix: 'shop', blank: '' },
};
const evaluate = (source) => parseExpression(source)(instance);

test.each([
  ["'/services/'+serviceId.toLowerCase()+'/**'", '/services/order-service/**'],
  [`'it''s ' + "a ""b"""`, `it's a "b"`],
  ['2', 2],
  ['1 + 2 + serviceId + 1 + 2', '3ORDER-SERVICE12'],
  ['port - 80 - 1000', 7000],
  ["scheme + '://' + getHost() + ':' + port == uri", true],
  ["metadata['edge'] == 'true' AND not secure", true],
  ["metadata['none'] != null && metadata['none'].startsWith('x')", false],
  ["serviceId eq 'x' or port ge 8080 and port lt 8081", true],
  ["!metadata['edge']", false],
  ["'a' < 'b'", true],
  ["'/' + metadata['none']", '/null'],
  ["metadata['blank'] ?: metadata['none'] ?: 'fallback'", 'fallback'],
  ["metadata['none']?.toLowerCase()", null],
  ["metadata.containsKey('prefix') ? metadata.get('prefix') : serviceId", 'shop'],
  ["metadata.getOrDefault('none', 'x')", 'x'],
  ["metadata['__proto__'] ?: metadata['constructor']", null],
  ["serviceId matches '(?i)order-\\p{Alpha}+'", true],
  ["serviceId.matches('ORDER')", false],
  ["serviceId.replace('-SERVICE', '$&')", 'ORDER$&'],
  ["serviceId.replaceAll('(\\w+)-(\\w+)', '$2/$1')", 'SERVICE/ORDER'],
  ["serviceId.replaceFirst('E', 'e')", 'ORDeR-SERVICE'],
  ["serviceId.substring(serviceId.indexOf('-') + 1)", 'SERVICE'],
  ['serviceId.substring(0, serviceId.length() - 8)', 'ORDER'],
  ["serviceId.split('-')[0]", 'ORDER'],
  ["serviceId.indexOf('x') == -1", true],
  ["{'a', 'ORDER-SERVICE'}.contains(serviceId)", true],
  ["serviceId.equalsIgnoreCase('order-service') && !serviceId.equals('order-service')", true],
  ['port.toString()', '8080'],
])('%s gives %j', (source, expected) => {
  expect(evaluate(source)).toBe(expected);
});

test.each([
  ["T(java.lang.System).getenv('HOME')", 'the type reference T(...) is not supported'],
  ["new String('a')", 'the constructor call "new" is not supported'],
  ['@routes.prefixOf(serviceId)', 'the bean reference "@" is not supported'],
  ['#root.serviceId', 'the variable or template "#" is not supported'],
  ["serviceId = 'a'", 'the assignment "=" is not supported'],
  ["metadata.?[key == 'a']", 'the selection ".?[...]" is not supported'],
  ['serviceId.getClass()', 'the method getClass() is not supported'],
  ['serviceId.constructor', 'the property ".constructor" is not supported'],
  ['serviceId.toLowercase()', 'Did you mean "toLowerCase"?'],
  ["serviceId.startsWith('a', 1)", 'startsWith() with 2 argument(s) is not supported'],
  ['port * 2', '"*" is not supported'],
  ['/api/**', 'Text needs single quotes'],
  ['process', '"process" is not one of serviceId, host'],
  ["'/a", 'a quote is never closed'],
  ["'/a' +", 'it ends too early'],
])('refuses %s before it meets an instance', (source, message) => {
  expect(() => parseExpression(source)).toThrow(message);
});

test.each([
  ["metadata['none'].toLowerCase()", 'expected text, but found null'],
  ['serviceId.substring(40)', 'has no substring(40, 13)'],
  ['!serviceId', 'expected true or false'],
])('%s fails on this instance', (source, message) => {
  const expression = parseExpression(source);
  expect(() => expression(instance)).toThrow(message);
});

test('any quoted text is that text', () => {
  fc.assert(
    fc.property(
      fc.string({ unit: 'grapheme' }),
      (text) => evaluate(`'${text.replaceAll("'", "''")}'`) === text,
    ),
  );
});

import type { Instance } from '../instance.js';
import { tokenize, type Token } from './tokens.js';
import { asBoolean, asNumber, elementOf, methodNamed, propertyNamed, toText, type Value } from './values.js';

export type Expression = (instance: Instance) => Value;

type Operator = (left: Value, right: () => Value) => Value;

const or: Operator = (left, right) => asBoolean(left) || asBoolean(right());
const and: Operator = (left, right) => asBoolean(left) && asBoolean(right());
const eq: Operator = (left, right) => left === right();
const ne: Operator = (left, right) => left !== right();
const lt: Operator = (left, right) => compare(left, right()) < 0;
const le: Operator = (left, right) => compare(left, right()) <= 0;
const gt: Operator = (left, right) => compare(left, right()) > 0;
const ge: Operator = (left, right) => compare(left, right()) >= 0;
const matches: Operator = (left, right) => methodNamed('matches', 1)(left, right());
const minus: Operator = (left, right) => asNumber(left) - asNumber(right());
const plus: Operator = (left, right) => {
  const other = right();
  return typeof left === 'number' && typeof other === 'number' ? left + other : toText(left) + toText(other);
};

/** From the loosest binding to the tightest. */
const precedence: Record<string, Operator>[] = [
  { '||': or, or },
  { '&&': and, and },
  { '==': eq, '!=': ne, '<': lt, '<=': le, '>': gt, '>=': ge, eq, ne, lt, le, gt, ge, matches },
  { '+': plus, '-': minus },
];

const literals = { true: true, false: false, null: null };

const refused = new Map([
  ['T', 'the type reference T(...)'],
  ['new', 'the constructor call "new"'],
  ['instanceof', 'the operator "instanceof"'],
  ['@', 'the bean reference "@"'],
  ['#', 'the variable or template "#"'],
  ['=', 'the assignment "="'],
  ['.?[', 'the selection ".?[...]"'],
  ['.![', 'the projection ".![...]"'],
]);

/**
 * Compiles the part of Spring's expression language that locators use. An expression can reach the
 * instance's values and a fixed list of methods, and nothing else. Throws on the rest, by name.
 */
export function parseExpression(source: string): Expression {
  return new Parser(tokenize(source)).whole();
}

class Parser {
  #position = 0;

  constructor(private readonly tokens: Token[]) {}

  whole(): Expression {
    const expression = this.#conditional();
    if (this.#position < this.tokens.length) throw this.#unexpected();
    return expression;
  }

  #conditional(): Expression {
    const first = this.#binary(0);
    if (this.#take('?:')) {
      const fallback = this.#conditional();
      return (instance) => {
        const value = first(instance);
        return value === null || value === '' ? fallback(instance) : value;
      };
    }
    if (!this.#take('?')) return first;
    const whenTrue = this.#closedBy(':');
    const whenFalse = this.#conditional();
    return (instance) => (asBoolean(first(instance)) ? whenTrue : whenFalse)(instance);
  }

  #binary(level: number): Expression {
    const operators = precedence[level];
    if (!operators) return this.#unary();
    let expression = this.#binary(level + 1);
    for (let operator; (operator = this.#takeFrom(operators));) {
      const [apply, left, right] = [operator, expression, this.#binary(level + 1)];
      expression = (instance) => apply(left(instance), () => right(instance));
    }
    return expression;
  }

  #unary(): Expression {
    if (this.#take('!') || this.#take('not')) {
      const operand = this.#unary();
      return (instance) => !asBoolean(operand(instance));
    }
    if (this.#take('-')) {
      const operand = this.#unary();
      return (instance) => -asNumber(operand(instance));
    }
    return this.#accessesOn(this.#primary());
  }

  #accessesOn(target: Expression): Expression {
    if (this.#take('[')) {
      const key = this.#closedBy(']');
      return this.#accessesOn((instance) => elementOf(target(instance), key(instance)));
    }
    const nullSafe = this.#take('?.');
    if (!nullSafe && !this.#take('.')) return target;

    const name = this.#word();
    if (!this.#take('('))
      throw new Error(`the property ".${name}" is not supported; for a map, write ['${name}']`);
    const args = this.#listUpTo(')');
    const method = methodNamed(name, args.length);
    return this.#accessesOn((instance) => {
      const value = target(instance);
      return value === null && nullSafe ? null : method(value, ...args.map((arg) => arg(instance)));
    });
  }

  #primary(): Expression {
    const token = this.tokens[this.#position];
    if (token?.kind === 'string' || token?.kind === 'number') {
      this.#position++;
      return () => (token.kind === 'string' ? token.text : Number(token.text));
    }
    const literal = this.#takeFrom(literals);
    if (literal !== undefined) return () => literal;
    if (this.#take('(')) return this.#closedBy(')');
    if (this.#take('{')) {
      const items = this.#listUpTo('}');
      return (instance) => items.map((item) => item(instance));
    }
    const property = propertyNamed(this.#word());
    if (this.#take('(')) this.#expect(')');
    return property;
  }

  #closedBy(closer: string): Expression {
    const expression = this.#conditional();
    this.#expect(closer);
    return expression;
  }

  #listUpTo(closer: string): Expression[] {
    const items: Expression[] = [];
    while (!this.#take(closer)) {
      if (items.length > 0) this.#expect(',');
      items.push(this.#conditional());
    }
    return items;
  }

  #word(): string {
    const token = this.tokens[this.#position];
    if (token?.kind !== 'word' || refused.has(token.text)) throw this.#unexpected();
    this.#position++;
    return token.text;
  }

  /** Keywords such as `AND` are blind to case. */
  #take(text: string): boolean {
    const token = this.tokens[this.#position];
    const found = token?.kind !== 'string' && token?.text.toLowerCase() === text;
    if (found) this.#position++;
    return found;
  }

  #takeFrom<T>(table: Record<string, T>): T | undefined {
    return Object.entries(table).find(([text]) => this.#take(text))?.[1];
  }

  #expect(text: string): void {
    if (!this.#take(text)) throw this.#unexpected();
  }

  #unexpected(): Error {
    const token = this.tokens[this.#position];
    if (!token) return new Error('it ends too early');
    const construct = token.kind !== 'string' && refused.get(token.text);
    if (construct) return new Error(`${construct} is not supported`);
    return new Error(`"${token.text}" is not supported here. Text needs single quotes`);
  }
}

function compare(left: Value, right: Value): number {
  if (typeof left !== 'string' || typeof right !== 'string') return asNumber(left) - asNumber(right);
  return Number(left > right) - Number(left < right);
}

/** Evaluates Spring's `prod & (eu | !cloud)`. Gives nothing for a malformed expression. */
export function matchesProfiles(expression: string, active: readonly string[]): boolean | undefined {
  const tokens = expression.match(/[!&|()]|[^!&|()\s]+/g) ?? [];
  let isMalformed = false;

  /** As in Spring, `&` and `|` cannot be mixed without parentheses. */
  function chain(): boolean {
    const operands = [operand()];
    const operator = tokens[0];
    while ((operator === '&' || operator === '|') && tokens[0] === operator) {
      tokens.shift();
      operands.push(operand());
    }
    return operator === '&' ? operands.every(Boolean) : operands.some(Boolean);
  }

  function operand(): boolean {
    const token = tokens.shift();
    if (token === '!') return !operand();
    if (token === '(') {
      const value = chain();
      if (tokens.shift() !== ')') isMalformed = true;
      return value;
    }
    if (token === undefined || '&|)'.includes(token)) isMalformed = true;
    return active.includes(token ?? '');
  }

  const value = chain();
  return isMalformed || tokens.length > 0 ? undefined : value;
}

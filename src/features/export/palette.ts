/** The portal's light colours, as hexadecimal RGB. */
export const COLOURS = {
  text: '1A1B22',
  muted: '636675',
  line: 'DEDFE6',
  sunken: 'F5F5F9',
  accent: '4F46E5',
  warning: 'FDF3E1',
};

export const METHOD_COLOURS = new Map([
  ['GET', '1A5FCC'],
  ['POST', '0B7345'],
  ['PUT', '975303'],
  ['PATCH', '7C3ACB'],
  ['DELETE', 'BF2637'],
]);

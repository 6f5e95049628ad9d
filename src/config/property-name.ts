/** One part of a name such as `routes[0].uri`. What stands in brackets is kept exactly. */
export interface Segment {
  name: string;
  bracketed: boolean;
}

/** The form in which `lowerCaseServiceId`, `lower-case-service-id` and `LOWER_CASE_SERVICE_ID` are equal. */
export const relaxed = (name: string): string => name.replace(/[-_]/g, '').toLowerCase();

export const kebabCase = (name: string): string => name.replace(/(?<=[a-z\d])[A-Z]/g, '-$&').toLowerCase();

export const isDigits = (name: string): boolean => /^\d+$/.test(name);

export const isIndex = ({ name, bracketed }: Segment): boolean => bracketed && isDigits(name);

/** Brackets nest one level, for keys such as `[/files/{name:[a-z]+}]`. */
const segmentPattern = /\[((?:[^[\]]|\[[^[\]]*\])*)\]|[^.[]+|\[[^.]*/g;

export function parseName(name: string): Segment[] {
  return Array.from(name.matchAll(segmentPattern), ([whole, inBrackets]) => ({
    name: inBrackets ?? whole,
    bracketed: inBrackets !== undefined,
  }));
}

/** `ROUTES_0_URI` is `routes[0].uri`. */
export function parseVariableName(name: string): Segment[] {
  return parseName(name.toLowerCase().replaceAll('_', '.')).map((segment) => ({
    name: segment.name,
    bracketed: segment.bracketed || isDigits(segment.name),
  }));
}

export function joinName(parent: string, child: string): string {
  if (parent === '' || child === '' || child.startsWith('[')) return parent + child;
  return `${parent}.${child}`;
}

export const formatSegment = ({ name, bracketed }: Segment): string => (bracketed ? `[${name}]` : name);

/** Whether a property's value must stay out of messages, logs and the actuator. */
export function isSecretName(name: string): boolean {
  return /passw|pwd|secret|credential(?!s)|token(?!s)|auth(?!or)|authorization|cookie|session|signature|key$/.test(
    relaxed(name),
  );
}

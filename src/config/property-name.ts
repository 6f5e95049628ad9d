/** One part of a name such as `routes[0].uri`. What stands in brackets is kept exactly. */
export interface Segment {
  name: string;
  /** The name in its relaxed form. */
  spelling: string;
  bracketed: boolean;
}

/** The form in which `lowerCaseServiceId`, `lower-case-service-id` and `LOWER_CASE_SERVICE_ID` are equal. */
export const relaxed = (name: string): string => name.replace(/[-_]/g, '').toLowerCase();

export const kebabCase = (name: string): string => name.replace(/(?<=[a-z\d])[A-Z]/g, '-$&').toLowerCase();

export const isDigits = (name: string): boolean => /^\d+$/.test(name);

export const isIndex = ({ name, bracketed }: Segment): boolean => bracketed && isDigits(name);

/** Brackets nest one level, for keys such as `[/files/{name:[a-z]+}]`. */
const segmentPattern = /\[(?:[^[\]]|\[[^[\]]*\])*\]|[^.[]+|\[[^.]*/g;

export function parseName(name: string): Segment[] {
  return (name.match(segmentPattern) ?? []).map((written) => {
    const bracketed = written.startsWith('[') && written.endsWith(']');
    const name = bracketed ? written.slice(1, -1) : written;
    return { name, spelling: relaxed(name), bracketed };
  });
}

/** `ROUTES_0_URI` is `routes[0].uri`. */
export function parseVariableName(name: string): Segment[] {
  return parseName(name.toLowerCase().replaceAll('_', '.')).map((segment) => ({
    ...segment,
    bracketed: segment.bracketed || isDigits(segment.name),
  }));
}

export function joinName(parent: string, child: string): string {
  if (parent === '' || child === '' || child.startsWith('[')) return parent + child;
  return `${parent}.${child}`;
}

export const formatSegment = ({ name, bracketed }: Segment): string => (bracketed ? `[${name}]` : name);

export type FindingCode =
  | 'undocumented-operation'
  | 'undocumented-status'
  | 'undocumented-parameter'
  | 'undocumented-field'
  | 'missing-field'
  | 'wrong-type';

/** One way in which a real call differs from its document. It holds names and types, and never a value. */
export interface CallFinding {
  code: FindingCode;
  /** As in a comparison: `query page`, `response 418`, `response 200 body lines[].price`, with `*` for a map's keys. */
  location: string;
  /** For `wrong-type`: the type in the document, and the one that was seen. */
  expected?: string;
  actual?: string;
  /** The names of the fields that wrap the documented reply, sorted, such as `code, data, msg`. */
  envelope?: string;
}

/** An English sentence for a finding, without its location. */
export function describeFinding({ code, expected, actual, envelope }: Omit<CallFinding, 'location'>): string {
  if (envelope !== undefined)
    return `The reply is wrapped in {${envelope}}, which the document does not show.`;
  return {
    'undocumented-operation': 'The service answers this operation, but the document does not list it.',
    'undocumented-status': 'The document does not list this status.',
    'undocumented-parameter': 'The document does not list this parameter.',
    'undocumented-field': 'The document does not list this field.',
    'missing-field': 'The document calls this field required, but it was absent.',
    'wrong-type': `The document says ${expected}, but it was ${actual}.`,
  }[code];
}

const MAX_NAME_LENGTH = 48;

/**
 * A name that a programmer may have given, or else `*`. Where the document has no field of a name, the name
 * may be data: the key of a map that it describes as a class, such as an id, an address or a token.
 */
export function safeName(name: string): string {
  const isIdentifier =
    /^[A-Za-z_$@][A-Za-z_-]*(\d{1,3}[A-Za-z_]*)?$/.test(name) && name.length <= MAX_NAME_LENGTH;
  const humps = name.match(/[a-z][A-Z]/g)?.length ?? 0;
  return isIdentifier && humps <= Math.max(2, name.length / 5) ? name : '*';
}

export type NameKind = 'schema' | 'securityScheme' | 'operationId' | 'tag' | 'webhook';

/** Gives the final name for one that is already valid and unique within its own document. */
export type Renaming = (kind: NameKind, name: string) => string;

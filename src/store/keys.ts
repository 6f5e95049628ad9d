/** The environment that the top-level settings describe. */
export const defaultEnvironment = 'default';

/** The key of something that belongs to one service, such as `history/versions@default/orders`. */
export const serviceKey = (kind: string, id: string, environment = defaultEnvironment): string =>
  `${kind}@${environment}/${id}`;

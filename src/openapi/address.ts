/** What the gateway proved about an operation. Each operation of a served document has one as `x-gatefold`. */
export interface Address {
  /** The id of the route that carries the operation. */
  route?: string;
  /** The path that the service receives. */
  servicePath: string;
  /** The route's predicates other than Path and Method, which a caller must also meet. */
  conditions?: string[];
  /** Why no public path leads to the operation. */
  unreachable?: string;
}

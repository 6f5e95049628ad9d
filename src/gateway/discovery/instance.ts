/** One running copy of a service. */
export interface Instance {
  /** The service's name as its registry spells it. */
  serviceId: string;
  host: string;
  port: number;
  secure: boolean;
  metadata: Readonly<Record<string, string>>;
  /** A share of the traffic. Set only when the registry's weights are to be honoured. */
  weight?: number;
  /** Further names that `lb://` may use for the service, such as Eureka's virtual host names. */
  aliases?: readonly string[];
  /** Set where `lb://` with the service's own name means other instances, as for a canary in Eureka. */
  isOnlyUnderAliases?: boolean;
}

/** A whole snapshot, keyed by lower-case service name. A list that has not changed keeps its identity. */
export type Services = ReadonlyMap<string, readonly Instance[]>;

export function originOf({ secure, host, port }: Pick<Instance, 'secure' | 'host' | 'port'>): string {
  return `${secure ? 'https' : 'http'}://${host.includes(':') && !host.startsWith('[') ? `[${host}]` : host}:${port}`;
}

import { networkInterfaces } from 'node:os';

/**
 * The IPv4 address at which other machines are likely to reach this one. As in Spring, a preferred
 * network is a prefix or a regex, and an ignored interface is a regex.
 */
export function ownIpAddress(preferredNetworks: RegExp[] = [], ignoredInterfaces: RegExp[] = []): string {
  const isPreferred = (address: string) =>
    preferredNetworks.length === 0 || preferredNetworks.some((network) => network.test(address));
  const found = Object.entries(networkInterfaces())
    .filter(([name]) => !ignoredInterfaces.some((ignored) => ignored.test(name)))
    .flatMap(([, addresses]) => addresses ?? [])
    .find(({ family, internal, address }) => family === 'IPv4' && !internal && isPreferred(address));
  return found?.address ?? '127.0.0.1';
}

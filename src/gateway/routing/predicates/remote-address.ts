import { BlockList, isIP } from 'node:net';
import { z } from 'zod';
import { text } from '../arguments.js';
import { definePredicate } from '../predicate.js';

const familyOf = (address: string): 'ipv4' | 'ipv6' => (address.includes(':') ? 'ipv6' : 'ipv4');

function networkTest(sources: readonly string[]): (address: string) => boolean {
  const networks = new BlockList();
  for (const source of sources) {
    const [address = '', mask] = source.split('/');
    const width = familyOf(address) === 'ipv4' ? 32 : 128;
    const bits = mask === undefined ? width : /^\d+$/.test(mask) ? Number(mask) : Infinity;
    if (!isIP(address) || bits > width)
      throw new Error(`"${source}" is not an address or a range such as 10.0.0.0/8`);
    networks.addSubnet(address, bits, familyOf(address));
  }
  return (address) => isIP(address) !== 0 && networks.check(address, familyOf(address));
}

const args = z.object({ sources: z.array(text).min(1) });

export const remoteAddr = definePredicate({
  name: 'RemoteAddr',
  shortcut: { list: 'sources' },
  args,
  create({ sources }) {
    const isInside = networkTest(sources);
    return { test: ({ client }) => isInside(client.address) };
  },
});

export const xForwardedRemoteAddr = definePredicate({
  name: 'XForwardedRemoteAddr',
  shortcut: { list: 'sources' },
  args,
  create({ sources }, { settings, warn }) {
    const isInside = networkTest(sources);
    if (settings.traffic.trustedProxies === undefined) {
      warn(
        'no-trusted-proxies',
        'X-Forwarded-For counts only from trusted-proxies, which is not set. It tests the peer.',
      );
    }
    return {
      test({ client, headers }) {
        const [line, repeated] = headers.getAll('X-Forwarded-For');
        const lastHop = repeated === undefined ? line?.split(',').at(-1)?.trim() : undefined;
        return isInside(lastHop || (client.proxy ?? client).address);
      },
    };
  },
});

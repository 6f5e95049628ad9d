import { createHash, createPrivateKey, X509Certificate } from 'node:crypto';
import { createRequire } from 'node:module';
import type * as Forge from 'node-forge';

const forge = (): typeof Forge => createRequire(import.meta.url)('node-forge') as typeof Forge;

const toPem = (der: Buffer): string => new X509Certificate(der).toString();
const sha1 = (...parts: Buffer[]): Buffer => createHash('sha1').update(Buffer.concat(parts)).digest();
const asJavaChars = (password: string): Buffer => Buffer.from(password, 'utf16le').swap16();

/** As Java does, this goes by a file's content and not by its declared type. */
export const isJks = (store: Buffer): boolean => store.toString('hex', 0, 4) === 'feedfeed';

interface JksEntry {
  protectedKey?: Buffer;
  chain: Buffer[];
}

/** The first key of a JKS file, with its chain, as PEM. */
export function jksIdentity(store: Buffer, password: string): { key: string; cert: string } {
  const entry = jksEntries(store).find(({ protectedKey }) => protectedKey);
  if (!entry) throw new Error('it holds no private key');
  const key = createPrivateKey({
    key: unprotect(entry.protectedKey!, password),
    format: 'der',
    type: 'pkcs8',
  });
  return { key: String(key.export({ format: 'pem', type: 'pkcs8' })), cert: entry.chain.map(toPem).join('') };
}

/** The certificates of a JKS or PKCS12 trust store, as PEM. Node opens a PKCS12 file only if it holds a key. */
export function trustedCertificates(store: Buffer, password: string): string[] {
  const found = isJks(store)
    ? jksEntries(store).flatMap(({ chain }) => chain.slice(0, 1))
    : pkcs12Certificates(store, password);
  if (found.length === 0) throw new Error('it holds no certificate');
  return found.map(toPem);
}

function pkcs12Certificates(store: Buffer, password: string): Buffer[] {
  const { asn1, pkcs12, pki } = forge();
  const { safeContents } = pkcs12.pkcs12FromAsn1(asn1.fromDer(store.toString('binary')), password);
  return safeContents
    .flatMap(({ safeBags }) => safeBags)
    .filter(({ type }) => type === pki.oids.certBag)
    .map((bag) => asn1.toDer(bag.cert ? pki.certificateToAsn1(bag.cert) : bag.asn1))
    .map((der) => Buffer.from(der.getBytes(), 'binary'));
}

function jksEntries(store: Buffer): JksEntry[] {
  let offset = 8;
  const take = (length: number): Buffer => {
    if (offset + length > store.length) throw new Error('the file is cut short');
    return store.subarray(offset, (offset += length));
  };
  const count = (): number => take(4).readUInt32BE();
  const skipName = (): void => void take(take(2).readUInt16BE());
  const certificate = (): Buffer => {
    skipName();
    return take(count());
  };
  const repeat = <Item>(read: () => Item): Item[] => {
    const items: Item[] = [];
    for (let left = count(); left > 0; left--) items.push(read());
    return items;
  };

  return repeat(() => {
    const holdsKey = count() === 1;
    skipName();
    take(8); // The date.
    return holdsKey
      ? { protectedKey: take(count()), chain: repeat(certificate) }
      : { chain: [certificate()] };
  });
}

/** JKS keeps a salt, the key XORed with a chain of SHA-1 digests, and a checksum. */
function unprotect(protectedKey: Buffer, password: string): Buffer {
  const [, data] = forge().asn1.fromDer(protectedKey.toString('binary')).value as Forge.asn1.Asn1[];
  const bytes = Buffer.from(data!.value as string, 'binary');
  const secret = asJavaChars(password);
  const key = bytes.subarray(20, -20);
  let digest: Buffer = bytes.subarray(0, 20);
  for (let index = 0; index < key.length; index++) {
    if (index % 20 === 0) digest = sha1(secret, digest);
    key[index]! ^= digest[index % 20]!;
  }
  if (!sha1(secret, key).equals(bytes.subarray(-20))) throw new Error('the password is wrong');
  return key;
}

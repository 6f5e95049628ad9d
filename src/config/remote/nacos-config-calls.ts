import { createHash } from 'node:crypto';
import { z } from 'zod';
import type { HttpReply } from '../../net/client.js';
import { codeOf, readData, type NacosClient } from './nacos-client.js';
import { expectSuccess } from './server-group.js';

export interface ConfigKey {
  dataId: string;
  group: string;
  namespace: string;
}

export interface Content {
  text: string;
  md5: string;
}

const v3Missing = 20004;
const longPollMillis = 30_000;

const contentSchema = z.object({ content: z.string() });

const md5Of = (content: string | Buffer) => createHash('md5').update(content).digest('hex');
const isV1Missing = ({ status, body }: HttpReply) => status === 404 && body.includes('config data not exist');

/** Gives null if Nacos has no such config. */
export function fetchContent(
  client: NacosClient,
  key: ConfigKey,
  signal?: AbortSignal,
): Promise<Content | null> {
  const { dataId, group } = key;
  const namespace = key.namespace || undefined;
  return client.call({
    v1: {
      path: '/v1/cs/configs',
      query: { dataId, group, tenant: namespace },
      headers: { accept: '*/*' },
      signal,
      owns: isV1Missing,
      read: (answer) => (isV1Missing(answer) ? null : readV1Content(answer)),
    },
    v3: {
      path: '/v3/client/cs/config',
      query: { dataId, groupName: group, namespaceId: namespace },
      signal,
      read: (answer) => {
        if (codeOf(answer) === v3Missing) return null;
        const { content } = readData(answer, contentSchema);
        return { text: content, md5: md5Of(content) };
      },
    },
  });
}

function readV1Content(answer: HttpReply): Content {
  expectSuccess(answer);
  const { body, headers } = answer;
  const md5 = headers['content-md5'];
  // The body is bare text, so this header is all that tells it from a proxy's error page.
  if (typeof md5 !== 'string') throw new Error('answered without the Content-MD5 header that Nacos sends');
  return { text: new TextDecoder().decode(body), md5 };
}

/** Resolves when one of the configs differs from its md5, or after half a minute. Only v1 has this call. */
export function longPoll(
  client: NacosClient,
  keys: (ConfigKey & { md5: string })[],
  signal: AbortSignal,
): Promise<void> {
  const entries = keys.map(({ dataId, group, md5, namespace }) =>
    [dataId, group, md5, ...(namespace ? [namespace] : [])].join('\x02'),
  );
  return client.call({
    v1: {
      method: 'POST',
      path: '/v1/cs/configs/listener',
      headers: { accept: '*/*', 'long-pulling-timeout': String(longPollMillis) },
      form: { 'Listening-Configs': `${entries.join('\x01')}\x01` },
      hold: longPollMillis,
      signal,
      read: expectSuccess,
    },
  });
}

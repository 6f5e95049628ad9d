// A topic is one gateway configuration and the requests sent through it. interop/README.md has the format.
import { readdirSync, readFileSync } from 'node:fs';
import { basename } from 'node:path';
import { parse, stringify } from 'yaml';

const folder = new URL('topics/', import.meta.url);

// Spring sends forwarded headers only for a trusted peer, and Gatefold always does.
const TRUST_LOOPBACK = { 'trusted-proxies': '127\\.0\\.0\\.1' };

function readCase(entry) {
  const { send, headers = {}, reply = {}, times = 1, ...rest } = entry.send ? entry : { send: entry };
  const [method, target] = send.split(' ');
  const notes = Object.entries(headers).map(([name, value]) => `${name}: ${JSON.stringify(value)}`);
  const title = [send, ...notes].join(' | ');
  return { title, method, target, headers, replies: [reply].flat(), times, ...rest };
}

function numberRepeats(cases) {
  return cases.map((current, index) => {
    const earlier = cases.slice(0, index).filter(({ title }) => title === current.title).length;
    return earlier === 0 ? current : { ...current, title: `${current.title} (${earlier + 1})` };
  });
}

function readTopic(file) {
  const topic = parse(readFileSync(new URL(file, folder), 'utf8'));
  const { prefix = 'spring.cloud.gateway.server.webflux', gateway, properties, drifting = [] } = topic;
  const cases = numberRepeats(
    topic.routes.flatMap(({ uri, requests = [] }) => requests.map((entry) => ({ uri, ...readCase(entry) }))),
  );
  const routes = topic.routes.map((route, index) => ({
    id: `route-${index + 1}`,
    uri: 'http://<echo>',
    ...route,
    requests: undefined,
  }));
  const settings = { ...(topic.trustLoopback !== false && TRUST_LOOPBACK), ...gateway, routes };
  const config = stringify({ [prefix]: settings, ...properties }, { version: '1.1', lineWidth: 0 });
  return { name: basename(file, '.yml'), config, cases, routes: topic.routes, drifting, redis: topic.redis };
}

export const topics = readdirSync(folder).map(readTopic);

import { exportJWK, generateKeyPair, SignJWT } from 'jose';
import { buildJar, javaArguments } from '../../test/support/jvm.js';
import { configFor, launchPinned, peers as knownPeers, routeTo, startGatefold } from '../contenders.js';
import { loadInTurn } from '../load.js';
import { startUpstream } from '../nginx.js';
import { atLeast } from '../report.js';
import { figures, interleave, ratios } from '../rounds.js';
import { serve } from '../servers.js';

const readyPath = '/public/item';

/** Serves a JWK set. Gives Spring's keys for it, and an RS256 token that they accept. */
async function startProvider() {
  const { publicKey, privateKey } = await generateKeyPair('RS256');
  const keys = JSON.stringify({ keys: [{ ...(await exportJWK(publicKey)), kid: 'only' }] });
  const { url } = await serve((_, response) =>
    response.setHeader('Content-Type', 'application/json').end(keys),
  );
  const token = await new SignJWT({ iss: url, aud: 'shop-api', sub: 'ada', scope: 'read write' })
    .setProtectedHeader({ alg: 'RS256', kid: 'only' })
    .setExpirationTime('1d')
    .sign(privateKey);
  const jwt = { 'issuer-uri': url, 'jwk-set-uri': url, audiences: 'shop-api' };
  return { token, properties: { 'spring.security.oauth2.resourceserver.jwt': jwt } };
}

/** The same rules as in interop/jwt-gateway. */
const rules = [
  { paths: ['/public/**'], access: 'permit' },
  { paths: ['/closed/**'], access: 'deny' },
  { paths: ['/orders/**'], methods: ['POST'], scopes: ['write', 'all'] },
];

async function startSpring(routes, properties) {
  const jar = await buildJar('jwt-gateway');
  const trust = { 'spring.cloud.gateway.server.webflux.trusted-proxies': '127\\.0\\.0\\.1' };
  const files = { 'application.yml': configFor(routes, { ...properties, ...trust }) };
  return launchPinned((port) => ({ command: ['java', ...javaArguments(jar, { port })], files }), readyPath);
}

async function checkRefusal(name, { url }, token) {
  const { status } = await fetch(`${url}/api/item`, {
    headers: { Authorization: `Bearer ${token.slice(0, -8)}AAAAAAAA` },
  });
  if (status !== 401) throw new Error(`${name} answered ${status} to a wrongly signed token`);
}

/** The rate of a route that checks one repeated token, against a plain route and against Spring Security. */
export async function measureJwt({ peers, rounds, seconds }) {
  const upstream = await startUpstream();
  const { token, properties } = await startProvider();
  const routes = [routeTo(upstream), routeTo(upstream, 'public')];
  const guarded = { properties: { ...properties, 'gatefold.security.rules': rules }, readyPath };
  const contenders = [
    ['plain route', () => startGatefold(routes), 2],
    ['gatefold', () => startGatefold(routes, guarded), 2],
    ...(peers.includes('spring')
      ? [['spring', () => startSpring(routes, properties), knownPeers.spring.warmUp]]
      : []),
  ];

  const turns = {};
  for (const [name, start, warmUp] of contenders) {
    const server = { ...(await start()), token };
    if (name !== 'plain route') await checkRefusal(name, server, token);
    await loadInTurn(server, warmUp * seconds);
    turns[name] = () => loadInTurn(server, seconds);
  }
  const results = await interleave(rounds, turns);

  const targets = Object.entries({ 'plain route': atLeast(0.8), spring: atLeast(1) }).filter(
    ([name]) => turns[name],
  );
  return [
    ...Object.keys(turns).map((name) => [`requests a second, ${name}`, figures(results, name, 'rate')]),
    ...targets.map(([name, target]) => [
      `rate, gatefold / ${name}`,
      ratios(results, 'gatefold', name, 'rate'),
      target,
    ]),
  ];
}

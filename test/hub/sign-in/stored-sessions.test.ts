import { readFileSync } from 'node:fs';
import { tempFolder } from '../../support/cleanup.js';
import { startWith } from './stand-in.js';

/** A data folder and its cookies, from the release whose password cookies were `ID.PROOF`. */
const { issuer, files, cookies } = JSON.parse(
  readFileSync(new URL('../../fixtures/stored-sessions.json', import.meta.url), 'utf8'),
);

async function open(oidc, stored = files) {
  const config = {
    'gatefold.docs.basic': { username: 'docs', password: 'secret' },
    'gatefold.docs.audiences.staff.roles': 'staff',
    'gatefold.docs.session-timeout': '36500d',
  };
  const { seenWith } = await startWith({ issuer }, oidc, config, { folder: tempFolder(stored) });
  return Promise.all(['password', 'signedOut', 'account'].map((name) => seenWith({ cookie: cookies[name] })));
}

test('stored sessions open, and an ended one stays ended', async () => {
  expect(await open({})).toEqual([['shop'], 401, ['shop']]);
});

test('a stored account signs in again if a claim is now required of it', async () => {
  expect(await open({ require: { hd: 'example.test' } })).toEqual([['shop'], 401, 401]);
});

test('a cookie opens nothing without its stored session', async () => {
  expect(await open({}, {})).toEqual([401, 401, 401]);
});

import { hasSecretWord, isSecretName } from '../../src/core/secret-names.js';

test.each(['X-Api-Key', 'client_secret', 'passphrase', 'db.credentials', 'X-Auth', 'jwt', '登录密码'])(
  '%s names a secret everywhere',
  (name) => expect([hasSecretWord(name), isSecretName(name)]).toEqual([true, true]),
);

test.each(['_genkey_0', 'author', 'allow-credentials', 'requestedTokens', 'key-resolver'])(
  '%s names none',
  (name) => expect(isSecretName(name)).toBe(false),
);

test('a plain key is a secret only in a configuration', () => {
  expect([hasSecretWord('sortKey'), isSecretName('signing-key')]).toEqual([false, true]);
});

/** Spring's `allow-credentials` and `requested-tokens` are a switch and a count. */
const secretWord =
  /passw|passphrase|pwd|secret|(?<!allow)credential|(?<!requested)token|auth(?!or)|authoriz|cookie|session|signature|jwt|(api|access|private)key|密码/;

const folded = (name: string): string => name.toLowerCase().replace(/[-_. ]/g, '');

/** Whether a name says that its value is a secret, in any spelling: `X-Api-Key`, `client_secret`. */
export const hasSecretWord = (name: string): boolean => secretWord.test(folded(name));

/** In a configuration any `key` counts too. In a request most are harmless, as `sortKey` is. */
export const isSecretName = (name: string): boolean =>
  hasSecretWord(name) || /key(v\d+)?$/.test(folded(name));

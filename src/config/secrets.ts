export const mask = '******';

/** Hides the `user:password@` of every URL in a text. */
export function withoutUserInfo(text: string): string {
  return text.replace(/(?<=:\/\/)[^\s/"]*@/g, `${mask}@`);
}

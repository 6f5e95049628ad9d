import type { VNode } from 'preact';
import { strings } from '../state/language.js';
import { hasSessionEnded, session, signInUrl } from './session.js';

const t = strings({
  signIn: ['Sign in', '登录'],
  other: ['Sign in with another account', '使用其他账号登录'],
});

/** Leads back to the page in view. There is none where no login is configured. */
export function SignInButton(): VNode | null {
  const isOut = hasSessionEnded.value || session.value?.canSignIn;
  if (!isOut && !session.value?.canSignOut) return null;
  return (
    <a class={isOut ? 'button primary' : 'button'} href={signInUrl()}>
      {isOut ? t.signIn : t.other}
    </a>
  );
}

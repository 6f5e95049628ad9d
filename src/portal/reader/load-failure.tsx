import type { VNode } from 'preact';
import { isRefused } from '../hub/hub-client.js';
import { strings } from '../state/language.js';
import { Empty, Failure } from '../ui/states.js';
import { SignInButton } from './sign-in-button.js';

const t = strings({
  ended: ['Your login has ended', '登录已失效'],
  again: ['Sign in again, and you come back to this page.', '重新登录后将返回此页面。'],
});

interface LoadFailureProps {
  title?: string;
  message: string;
  retry?: () => void;
}

/** In place of something that the hub did not give. Trying again does not help a reader whom it refuses. */
export function LoadFailure({ retry = () => location.reload(), ...rest }: LoadFailureProps): VNode {
  if (!isRefused.value) return <Failure {...rest} retry={retry} />;
  return (
    <Empty icon="person" title={t.ended}>
      <p role="alert">{t.again}</p>
      <SignInButton />
    </Empty>
  );
}

import type { VNode } from 'preact';
import type { Service } from '../hub/documents.js';
import { entryOf } from '../hub/services.js';
import { strings } from '../state/language.js';
import { IconButton } from '../ui/buttons.js';
import { Icon } from '../ui/icon.js';
import { currentVault } from './vault.js';

const t = strings({
  title: ['Taken from replies', '从响应中获取'],
  shared: ['Shared', '已共享'],
  remove: ['Stop taking this token', '不再获取此令牌'],
});

export function TokenRuleList({ service }: { service: Service }): VNode | null {
  const { tokenRules } = currentVault();
  const rules = tokenRules.value.filter((rule) => entryOf(rule.service)?.id === service.id);
  if (rules.length === 0) return null;
  return (
    <section class="auth-section stack" aria-label={t.title}>
      <h3>{t.title}</h3>
      {rules.map((rule, index) => (
        <div key={index} class="row">
          <code class="muted">{rule.key}</code>
          <code>{rule.place}</code>
          <Icon name="arrow" />
          <code class="spacer">{rule.scheme ?? rule.header}</code>
          {rule.isShared && <span class="badge">{t.shared}</span>}
          <IconButton
            icon="close"
            label={t.remove}
            onClick={() => (tokenRules.value = tokenRules.value.filter((other) => other !== rule))}
          />
        </div>
      ))}
    </section>
  );
}

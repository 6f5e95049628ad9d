import type { VNode } from 'preact';
import type { Service } from '../gateway/documents.js';
import { strings } from '../state/language.js';
import { IconButton } from '../ui/buttons.js';
import { Icon } from '../ui/icon.js';
import { tokenRules } from './token-rules.js';

const t = strings({
  title: ['Taken from replies', '从响应中获取'],
  remove: ['Stop taking this token', '不再获取此令牌'],
});

export function TokenRuleList({ service }: { service: Service }): VNode | null {
  const rules = tokenRules.value.filter((rule) => rule.service === service.id);
  if (rules.length === 0) return null;
  return (
    <section class="auth-section" aria-label={t.title}>
      <h3>{t.title}</h3>
      {rules.map((rule, index) => (
        <div key={index} class="row">
          <code class="muted">{rule.key}</code>
          <code>{rule.place}</code>
          <Icon name="arrow" />
          <code class="spacer">{rule.scheme ?? rule.header}</code>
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

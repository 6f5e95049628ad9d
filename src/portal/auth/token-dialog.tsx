import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import type { Operation } from '../../openapi/model/model-types.js';
import type { Service } from '../hub/documents.js';
import { strings } from '../state/language.js';
import { Checkbox, Labelled, Select, TextField } from '../ui/controls.js';
import { FormDialog } from '../ui/form-dialog.js';
import { slotOf } from './credentials.js';
import { applyRule, isSharedBy, noteSharing } from './token-rules.js';
import type { TokenSource } from './token-sources.js';
import { currentVault, isAskedFor, type TokenRule } from './vault.js';
import './auth.css';

const t = strings({
  title: ['Take a token from this reply', '从此响应中获取令牌'],
  field: ['Field', '字段'],
  target: ['Use it as', '用作'],
  defaultHeader: ['A default header', '默认请求头'],
  header: ['Header name', '请求头名称'],
  prefix: ['Prefix', '前缀'],
  share: ['Share with all', '共享给全部服务'],
  again: ['Take it again from each later reply', '之后每次响应都重新获取'],
  take: ['Use this token', '使用此令牌'],
});

const longestPreview = 80;

interface TokenDialogProps {
  service: Service;
  operation: Operation;
  sources: TokenSource[];
  onClose: () => void;
}

export function TokenDialog({ service, operation: { key }, sources, onClose }: TokenDialogProps): VNode {
  const schemes = [...service.model.securitySchemes.values()].filter(
    (scheme) => !['basic', 'certificate'].includes(slotOf(scheme)),
  );
  const targetOf = (name: string | undefined): Pick<TokenRule, 'scheme' | 'prefix'> => {
    const scheme = schemes.find((each) => each.name === name);
    return {
      scheme: scheme?.name,
      prefix: !scheme || slotOf(scheme) === 'header:authorization' ? 'Bearer ' : '',
    };
  };
  const [rule, setRule] = useState<TokenRule>({
    service: service.id,
    key,
    place: sources[0]?.place ?? '',
    header: 'Authorization',
    ...targetOf(schemes.find((scheme) => isAskedFor(service, scheme))?.name),
  });
  const [wantsShared, setShared] = useState<boolean>();
  const [isRepeated, setRepeated] = useState(true);
  const change = (part: Partial<TokenRule>): void => setRule({ ...rule, ...part });
  const vault = currentVault();
  const earlier = vault.tokenRules.value.find(
    (other) =>
      other.service === rule.service &&
      other.key === key &&
      (other.scheme ?? other.header) === (rule.scheme ?? rule.header),
  );
  const isShared = wantsShared ?? isSharedBy(vault, service, earlier ?? rule);

  function take(): void {
    applyRule(vault, service, { ...rule, isShared }, sources);
    vault.tokenRules.value = [
      ...vault.tokenRules.value.filter((other) => other !== earlier),
      ...(isRepeated ? [rule] : []),
    ];
    noteSharing(vault);
  }

  return (
    <FormDialog title={t.title} action={t.take} onSubmit={take} onClose={onClose}>
      <div class="token-sources" role="radiogroup" aria-label={t.field}>
        {sources.map(({ place, value }, index) => (
          <label key={index}>
            <input
              type="radio"
              name="token-source"
              checked={place === rule.place}
              onChange={() => change({ place })}
            />
            <code class="clipped">{place}</code>
            <code class="clipped muted">{value.slice(0, longestPreview)}</code>
          </label>
        ))}
      </div>
      <div class="row">
        <Labelled label={t.target}>
          <Select
            label={t.target}
            value={rule.scheme ?? ''}
            options={[...schemes.map(({ name }) => [name, name] as const), ['', t.defaultHeader]]}
            onChange={(name) => change(targetOf(name))}
          />
        </Labelled>
        {rule.scheme === undefined && (
          <TextField label={t.header} value={rule.header} onChange={(header) => change({ header })} />
        )}
        {!schemes.some(({ name, type }) => name === rule.scheme && type !== 'apiKey') && (
          <TextField label={t.prefix} value={rule.prefix} onChange={(prefix) => change({ prefix })} />
        )}
      </div>
      <div class="token-choices">
        <Checkbox label={t.again} value={isRepeated} onChange={setRepeated} />
        <Checkbox label={t.share} value={isShared} onChange={setShared} />
      </div>
    </FormDialog>
  );
}

import type { VNode } from 'preact';
import type { SecurityRequirement, SecurityScheme } from '../../openapi/model/model-types.js';
import { Fact, words } from '../fields/schema-facts.js';
import { strings } from '../state/language.js';
import { Markdown } from '../ui/markdown.js';

const t = strings({
  anonymous: ['No credentials', '无需凭据'],
  apiKey: [
    (place: string, name: string) => `API key in ${place} ${name}`,
    (place, name) => `API Key，位于 ${place} ${name}`,
  ],
});

const typeNames = { oauth2: 'OAuth 2.0', openIdConnect: 'OpenID Connect', mutualTLS: 'Mutual TLS' };

function kindOf(scheme: SecurityScheme | undefined): string {
  if (!scheme) return words.missing;
  if (scheme.type === 'apiKey') return t.apiKey(scheme.in, scheme.parameterName);
  if (scheme.type !== 'http') return typeNames[scheme.type];
  return `HTTP ${scheme.scheme}${scheme.bearerFormat ? ` (${scheme.bearerFormat})` : ''}`;
}

export function Security({ alternatives }: { alternatives: SecurityRequirement[] }): VNode {
  return (
    <div>
      {alternatives.map((requirement, index) => (
        <>
          {index > 0 && <p class="choice">{words.or}</p>}
          {requirement.length === 0 && <p class="field muted">{t.anonymous}</p>}
          {requirement.map(({ name, scheme, scopes }) => (
            <div class="field">
              <div class="field-head">
                <code class="field-name">{name}</code>
                <span class="type-name">{kindOf(scheme)}</span>
              </div>
              <Markdown text={scheme?.description} />
              <Fact label={words.scopes} values={scopes} />
            </div>
          ))}
        </>
      ))}
    </div>
  );
}

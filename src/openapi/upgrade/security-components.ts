import { compact, objectOf, type Json, type JsonObject } from '../json.js';
import type { ApiModel, OAuthFlow, SecurityRequirement, SecurityScheme } from '../model/model-types.js';
import { componentNames } from '../unique-names.js';
import type { Renaming } from './clashes.js';
import { mapOf } from './write-message.js';

/** The `components.securitySchemes` of an upgraded document, and the requirements that name them. */
export class SecurityComponents {
  private readonly names: Map<string, string>;

  constructor(
    private readonly model: ApiModel,
    rename: Renaming,
  ) {
    const operations = [...model.operations, ...model.webhooks];
    const callbacks = operations
      .flatMap((operation) => operation.callbacks)
      .flatMap((each) => each.operations);
    const required = [...operations, ...callbacks].flatMap((operation) => operation.security.flat());
    const names = new Set([...model.securitySchemes.keys(), ...required.map(({ name }) => name)]);
    const valid = componentNames([...names]);
    this.names = new Map(
      Array.from(names, (name) => [name, rename('securityScheme', valid.get(name) ?? name)]),
    );
  }

  writeRequirements(requirements: SecurityRequirement[]): Json[] | undefined {
    if (requirements.length === 0) return undefined;
    return requirements.map((requirement) =>
      objectOf(requirement.map(({ name, scopes }) => [this.names.get(name) ?? name, scopes])),
    );
  }

  writeAll(): JsonObject | undefined {
    return mapOf(
      Array.from(this.names, ([original, name]) => {
        const scheme = this.model.securitySchemes.get(original);
        return [name, scheme ? writeScheme(scheme) : placeholder(original)];
      }),
    );
  }
}

/** Dropping the requirement instead would show a guarded operation as open. */
function placeholder(name: string): JsonObject {
  const description = `The service requires "${name}" but does not define it, so this header is a guess.`;
  return { type: 'apiKey', in: 'header', name: 'Authorization', description };
}

function writeScheme(scheme: SecurityScheme): JsonObject {
  const common = compact({ type: scheme.type, description: scheme.description });
  switch (scheme.type) {
    case 'apiKey':
      return { ...common, in: scheme.in, name: scheme.parameterName };
    case 'http': {
      const bearerFormat = scheme.scheme === 'bearer' ? scheme.bearerFormat : undefined;
      return compact({ ...common, scheme: scheme.scheme, bearerFormat });
    }
    case 'oauth2':
      return { ...common, flows: objectOf(scheme.flows.map((flow) => [flow.kind, writeFlow(flow)])) };
    case 'openIdConnect':
      return { ...common, openIdConnectUrl: scheme.url };
    case 'mutualTLS':
      return common;
  }
}

function writeFlow({
  kind,
  authorizationUrl = '',
  tokenUrl = '',
  refreshUrl,
  scopes,
}: OAuthFlow): JsonObject {
  return compact({
    authorizationUrl: kind === 'implicit' || kind === 'authorizationCode' ? authorizationUrl : undefined,
    tokenUrl: kind === 'implicit' ? undefined : tokenUrl,
    refreshUrl,
    scopes: objectOf(scopes.map(({ name, description }) => [name, description])),
  });
}

import { asArray, asObject, asText, entriesOf, isObject, type Json, type JsonObject } from '../json.js';
import { dereference } from '../reference.js';
import type { OAuthFlow, SecurityRequirement, SecurityScheme } from './model-types.js';

export function readSecuritySchemes(document: JsonObject): Map<string, SecurityScheme> {
  const written = [
    ...entriesOf(document.securityDefinitions),
    ...entriesOf(asObject(document.components).securitySchemes),
  ];
  const schemes = written.flatMap(
    ([name, node]) => readScheme(name, asObject(dereference(document, node))) ?? [],
  );
  return new Map(schemes.map((scheme) => [scheme.name, scheme]));
}

function readScheme(name: string, node: JsonObject): SecurityScheme | undefined {
  const common = { name, description: asText(node.description) };
  switch (asText(node.type)?.toLowerCase()) {
    case 'apikey': {
      const written = asText(node.in)?.toLowerCase();
      const location = written === 'query' || written === 'cookie' ? written : 'header';
      return { ...common, type: 'apiKey', in: location, parameterName: asText(node.name) ?? name };
    }
    case 'basic':
      return { ...common, type: 'http', scheme: 'basic' };
    case 'http': {
      const scheme = asText(node.scheme)?.toLowerCase() ?? 'bearer';
      return { ...common, type: 'http', scheme, bearerFormat: asText(node.bearerFormat) };
    }
    case 'oauth2':
      return { ...common, type: 'oauth2', flows: readFlows(node) };
    case 'openidconnect':
      return { ...common, type: 'openIdConnect', url: asText(node.openIdConnectUrl) ?? '' };
    case 'mutualtls':
      return { ...common, type: 'mutualTLS' };
    default:
      return undefined;
  }
}

const FLOW_KINDS = new Map<string, OAuthFlow['kind']>([
  ['authorizationCode', 'authorizationCode'],
  ['accessCode', 'authorizationCode'],
  ['clientCredentials', 'clientCredentials'],
  ['application', 'clientCredentials'],
  ['implicit', 'implicit'],
  ['password', 'password'],
]);

function readFlows(scheme: JsonObject): OAuthFlow[] {
  const flows: [string, Json][] =
    typeof scheme.flow === 'string' ? [[scheme.flow, scheme]] : entriesOf(scheme.flows);
  return flows.flatMap(([name, flow]) => {
    const kind = FLOW_KINDS.get(name);
    if (!kind || !isObject(flow)) return [];
    const signsIn = kind === 'implicit' || kind === 'authorizationCode';
    return {
      kind,
      authorizationUrl: signsIn ? asText(flow.authorizationUrl) : undefined,
      tokenUrl: kind === 'implicit' ? undefined : asText(flow.tokenUrl),
      refreshUrl: asText(flow.refreshUrl),
      scopes: entriesOf(flow.scopes).map(([scope, text]) => ({
        name: scope,
        description: asText(text) ?? '',
      })),
    };
  });
}

export function readRequirements(
  security: Json | undefined,
  schemes: Map<string, SecurityScheme>,
): SecurityRequirement[] {
  return asArray(security).map((requirement) =>
    entriesOf(requirement).map(([name, scopes]) => ({
      name,
      scopes: asArray(scopes).flatMap((scope) => asText(scope) ?? []),
      scheme: schemes.get(name),
    })),
  );
}

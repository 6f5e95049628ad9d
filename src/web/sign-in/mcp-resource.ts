import type { Settings } from '../../config/settings.js';
import type { Exchange } from '../../gateway/proxy/exchange.js';
import { GatewayError } from '../../gateway/proxy/gateway-error.js';
import { publicRootOf } from '../hub-parts.js';

/** The MCP endpoint as an OAuth protected resource (RFC 9728). */
export interface Resource {
  url: string;
  metadataUrl: string;
  /**
   * Whether a token for `url` is surely meant for this hub. A caller writes the `Host` header, so another server
   * that is given a reader's token could otherwise present it here under its own name.
   */
  isOwn: boolean;
}

const mcpPath = '/_gatefold/mcp';
/** The challenge names this one, since under a sub-path the host's `/.well-known/` is not the hub's. */
const metadataPath = '/_gatefold/oauth-protected-resource';
export const wellKnownMetadataPath = `/.well-known/oauth-protected-resource${mcpPath}`;
export const metadataPaths = [metadataPath, wellKnownMetadataPath];

export function resourceAt({ client }: Exchange, settings: Settings): Resource {
  const root = URL.parse(`${publicRootOf(client, settings)}/`, `${client.scheme}://${client.host}`);
  if (!root) throw new GatewayError(400, 'The Host header is not valid');
  return {
    url: new URL(`.${mcpPath}`, root).href,
    metadataUrl: new URL(`.${metadataPath}`, root).href,
    isOwn: settings.publicUrl !== undefined || ['localhost', '127.0.0.1', '[::1]'].includes(root.hostname),
  };
}

/** Nothing unless the request is for the MCP endpoint, and readers sign in with a provider. */
export function mcpResourceOf(request: Exchange, settings: Settings): Resource | undefined {
  const isMcp = request.originalPath.replace(/\/$/, '') === settings.server.basePath + mcpPath;
  return isMcp && settings.docs.oidc ? resourceAt(request, settings) : undefined;
}

/** Makes a 401 tell an MCP client where to sign in. The SDK's client reads only a challenge that starts with Bearer. */
export function withMetadataUrl({ message, headers }: GatewayError, { metadataUrl }: Resource): GatewayError {
  const own = /\bBearer (.*)/.exec(headers?.['WWW-Authenticate'] ?? '')?.[1];
  const basic = /^Basic .*?(?=, Bearer)/.exec(headers?.['WWW-Authenticate'] ?? '')?.[0];
  const challenge = [`Bearer resource_metadata="${metadataUrl}"`, own, basic].filter(Boolean).join(', ');
  return new GatewayError(401, message, { headers: { 'WWW-Authenticate': challenge } });
}

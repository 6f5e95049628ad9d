import { asArray, asObject, asText, entriesOf, type JsonObject } from '../../openapi/json.js';
import { cleanPathKey } from '../../openapi/path-key.js';
import { rawOperations } from '../../openapi/raw-operations.js';
import { listedServer, serverOf, type Server } from '../../openapi/model/server.js';

export interface OutlinedOperation {
  method: string;
  /** The cleaned key. */
  path: string;
  /** Set if the operation or its path has servers of its own. */
  server?: Server;
}

export interface AuthUrl {
  url: string;
  method: string;
}

/** The little that the main thread must know of a document to address it. */
export interface Outline {
  specVersion: string;
  title?: string;
  version?: string;
  server: Server;
  /** Of every server that it names. */
  origins: string[];
  /** Its server is the one that springdoc works out from the request. */
  isSpringdoc: boolean;
  /** In the order of `rawOperations`. */
  operations: OutlinedOperation[];
  authUrls: AuthUrl[];
}

const authUrlMethods = {
  authorizationUrl: 'GET',
  openIdConnectUrl: 'GET',
  oauth2MetadataUrl: 'GET',
  tokenUrl: 'POST',
  refreshUrl: 'POST',
  deviceAuthorizationUrl: 'POST',
};

/** Each OAuth2 and OpenID URL, with the object and field that hold it. */
export function authUrlFields(document: JsonObject): (AuthUrl & { owner: JsonObject; field: string })[] {
  const schemes = entriesOf(document.securityDefinitions ?? asObject(document.components).securitySchemes);
  return schemes
    .flatMap(([, scheme]) => [scheme, ...Object.values(asObject(asObject(scheme).flows))].map(asObject))
    .flatMap((owner) =>
      Object.entries(authUrlMethods).flatMap(([field, method]) => {
        const url = owner[field];
        return typeof url === 'string' ? [{ owner, field, url, method }] : [];
      }),
    );
}

export function outlineOf(document: JsonObject): Outline {
  const info = asObject(document.info);
  const server = serverOf(document);
  const servers = asArray(document.servers);
  const operations = rawOperations(document).map(({ method, pathKey, pathItem, operation }) => ({
    method,
    path: cleanPathKey(pathKey).path,
    server: listedServer(operation) ?? listedServer(pathItem),
  }));
  const named = [
    server,
    ...servers.map((each) => listedServer({ servers: [each] })),
    ...operations.map((operation) => operation.server),
  ];
  return {
    specVersion: asText(document.openapi ?? document.swagger) ?? '2.0',
    title: asText(info.title),
    version: asText(info.version),
    server,
    origins: [...new Set(named.flatMap((each) => each?.origin || []))],
    isSpringdoc: asObject(servers[0]).description === 'Generated server url',
    operations,
    authUrls: authUrlFields(document).map(({ url, method }) => ({ url, method })),
  };
}

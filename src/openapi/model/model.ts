import { asObject, asText, type JsonObject } from '../json.js';
import { SchemaGraph } from '../schema/schema-graph.js';
import { byOrder, customHomePage, extensionsOf, externalDocsOf, markdownPages } from './extensions.js';
import type { ApiModel, Info } from './model-types.js';
import { readOperations } from './operation.js';
import { readSecuritySchemes } from './security.js';
import { serverOf } from './server.js';
import { readTags } from './tags.js';

/** Takes what it can from any document and never throws. The document must not change afterwards. */
export function buildModel(document: JsonObject): ApiModel {
  const graph = new SchemaGraph(document);
  const server = serverOf(document);
  const securitySchemes = readSecuritySchemes(document);
  const context = { graph, server, securitySchemes };
  const operations = readOperations(context, document.paths, 'path');
  return {
    specification: specificationOf(document),
    info: readInfo(asObject(document.info)),
    ...server,
    ...readTags(document, operations),
    untagged: operations.filter((operation) => operation.tags.length === 0).sort(byOrder),
    operations,
    webhooks: readOperations(context, document.webhooks ?? document['x-webhooks'], 'event'),
    schemas: graph.named,
    securitySchemes,
    pages: markdownPages(document),
    homePage: customHomePage(document),
    externalDocs: externalDocsOf(document),
    extensions: extensionsOf(document),
  };
}

function specificationOf(document: JsonObject): string {
  const version = asText(document.openapi);
  return version ? `OpenAPI ${version}` : 'Swagger 2.0';
}

function readInfo(info: JsonObject): Info {
  const { name, url, email } = asObject(info.contact);
  const license = asObject(info.license);
  const identifier = asText(license.identifier);
  const licenseName = asText(license.name) ?? identifier;
  return {
    title: asText(info.title) ?? '',
    version: asText(info.version) ?? '',
    summary: asText(info.summary),
    description: asText(info.description),
    termsOfService: asText(info.termsOfService),
    contact:
      name || url || email ? { name: asText(name), url: asText(url), email: asText(email) } : undefined,
    license:
      licenseName === undefined ? undefined : { name: licenseName, url: asText(license.url), identifier },
    extensions: extensionsOf(info),
  };
}

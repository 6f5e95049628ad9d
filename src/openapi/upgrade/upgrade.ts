import { asArray, asObject, asText, compact, entriesOf, type Json, type JsonObject } from '../json.js';
import { buildModel } from '../model/model.js';
import type { ApiModel, Info, Tag } from '../model/model-types.js';
import type { Renaming } from './clashes.js';
import { SchemaComponents } from './schema-components.js';
import { SecurityComponents } from './security-components.js';
import { writeExtensions } from './write-extensions.js';
import { mapOf } from './write-message.js';
import { PathWriter } from './write-paths.js';

export const OPENAPI_VERSION = '3.1.0';

/**
 * A valid OpenAPI 3.1 document that says what the model of the given one says. It is written from the model,
 * so it has all of the model's repairs, and its only references are to `components.schemas`.
 */
export function upgradeDocument(document: JsonObject, rename: Renaming = (_kind, name) => name): JsonObject {
  const model = buildModel(document);
  const schemas = new SchemaComponents(document, rename);
  const security = new SecurityComponents(model, rename);
  const writer = new PathWriter(model, schemas, security, rename);
  const paths = writer.write(model.operations);
  const webhooks = entriesOf(writer.write(model.webhooks));
  const tags = writeTags(model, rename);
  const info = writeInfo(model.info, schemas);
  const extensions = writeExtensions(document, schemas);
  return compact({
    openapi: OPENAPI_VERSION,
    info,
    externalDocs: model.externalDocs && compact({ ...model.externalDocs }),
    servers: writeServers(document, model),
    tags: tags.length > 0 ? tags : undefined,
    paths,
    webhooks: mapOf(webhooks.map(([name, item]) => [rename('webhook', name), item])),
    components: compact({
      schemas: schemas.writeAll(),
      securitySchemes: security.writeAll(),
    }),
    ...extensions,
  });
}

function writeInfo(
  { title, version, contact, license, extensions, ...texts }: Info,
  schemas: SchemaComponents,
): JsonObject {
  return compact({
    title: title || 'API',
    version: version || 'unversioned',
    ...texts,
    contact: contact && compact(contact),
    license: license && writeLicense(license),
    ...writeExtensions(extensions, schemas),
  });
}

/** Validators with the first 3.1 schema want a URL or an SPDX identifier. `LicenseRef-` marks one of our own making. */
function writeLicense({ name, url, identifier }: NonNullable<Info['license']>): JsonObject {
  return url
    ? { name, url }
    : { name, identifier: identifier ?? `LicenseRef-${name.replace(/[^A-Za-z0-9.]+/g, '-')}` };
}

function writeServers(document: JsonObject, { origin, basePath }: ApiModel): Json[] {
  const listed = asArray(document.servers)
    .map(asObject)
    .filter(({ url }) => asText(url));
  if (listed.length === 0) return [{ url: origin + basePath || '/' }];
  return listed.map(({ url, description, variables }) =>
    compact({
      url: asText(url),
      description: asText(description),
      variables: mapOf(entriesOf(variables).map(([name, node]) => [name, writeVariable(asObject(node))])),
    }),
  );
}

function writeVariable(variable: JsonObject): JsonObject {
  const values = asArray(variable.enum).flatMap((value) => asText(value) ?? []);
  return compact({
    default: asText(variable.default) ?? '',
    enum: values.length > 0 ? values : undefined,
    description: asText(variable.description),
  });
}

/** Tags are written in display order. What 3.2 has fields for goes into extensions. */
function writeTags({ tagTree }: ApiModel, rename: Renaming): JsonObject[] {
  function write(tag: Tag, parent?: Tag): JsonObject[] {
    const own = compact({
      name: rename('tag', tag.name),
      description: tag.description,
      externalDocs: tag.externalDocs && compact({ ...tag.externalDocs }),
      'x-displayName': tag.title === tag.name ? undefined : tag.title,
      'x-parent': parent && rename('tag', parent.name),
      'x-author': tag.author,
    });
    return [own, ...tag.children.flatMap((child) => write(child, tag))];
  }
  // A group of `x-tagGroups` is not a tag, and that extension is kept as it is.
  const roots = tagTree.flatMap((tag) => (tag.isGroup ? tag.children : [tag]));
  return roots.flatMap((tag) => write(tag));
}

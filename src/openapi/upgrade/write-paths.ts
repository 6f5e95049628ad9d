import { asObject, asText, compact, entriesOf, objectOf, type Json, type JsonObject } from '../json.js';
import type { ApiModel, Operation, Response } from '../model/model-types.js';
import { BUSINESS_CODE_PREFIX } from '../model/responses.js';
import { ADDITIONAL_OPERATIONS, FIXED_METHODS } from '../node-types.js';
import { findTarget } from '../reference.js';
import { UniqueNames } from '../unique-names.js';
import type { Renaming } from './clashes.js';
import type { SchemaComponents } from './schema-components.js';
import type { SecurityComponents } from './security-components.js';
import { writeExtensions } from './write-extensions.js';
import { mapOf, writeBody, writeContents, writeHeader, writeParameter } from './write-message.js';

export interface PlacedOperation {
  pathKey: string;
  method: string;
  operation: JsonObject;
}

/** Gathers operations into a map of path items. */
export function pathItemsOf(operations: PlacedOperation[]): JsonObject {
  const items = new Map<string, JsonObject>();
  for (const { pathKey, method, operation } of operations) {
    const item = items.get(pathKey) ?? {};
    items.set(pathKey, item);
    if (FIXED_METHODS.includes(method.toLowerCase())) item[method.toLowerCase()] = operation;
    else item[ADDITIONAL_OPERATIONS] = { ...asObject(item[ADDITIONAL_OPERATIONS]), [method]: operation };
  }
  return objectOf(items);
}

/** Writes the operations of one model, each complete in itself: nothing is left to inherit. */
export class PathWriter {
  private readonly operationIds = new UniqueNames();

  constructor(
    private readonly model: ApiModel,
    private readonly schemas: SchemaComponents,
    private readonly security: SecurityComponents,
    private readonly rename: Renaming,
  ) {}

  write(operations: Operation[]): JsonObject {
    const taken = new Set<string>();
    const pathKeyOf = ({ key, method, path, template }: Operation): string => {
      const isToldApart = template !== path && !taken.has(`${method} ${template}`);
      taken.add(`${method} ${template}`);
      const suffix = key.slice(`${method} ${path}`.length);
      return template + (isToldApart ? suffix.replace(/^#\d+$/, '') : suffix);
    };
    return pathItemsOf(
      operations.map((operation) => ({
        pathKey: pathKeyOf(operation),
        method: operation.method,
        operation: this.writeOperation(operation),
      })),
    );
  }

  private writeOperation(operation: Operation): JsonObject {
    const { tags, operationId, parameters, body, externalDocs, origin, basePath } = operation;
    const hasOwnServer = origin !== this.model.origin || basePath !== this.model.basePath;
    return compact({
      tags: tags.length > 0 ? tags.map((tag) => this.rename('tag', tag)) : undefined,
      summary: operation.summary,
      description: operation.description,
      operationId: operationId && this.rename('operationId', this.operationIds.claim(operationId)),
      deprecated: operation.deprecated || undefined,
      externalDocs: externalDocs && compact({ ...externalDocs }),
      servers: hasOwnServer ? [{ url: origin + basePath || '/' }] : undefined,
      security: this.security.writeRequirements(operation.security),
      parameters:
        parameters.length > 0 ? parameters.map((item) => writeParameter(item, this.schemas)) : undefined,
      requestBody: body && writeBody(body, this.schemas),
      responses: this.writeResponses(operation.responses),
      callbacks: mapOf(operation.callbacks.map(({ name, operations }) => [name, this.write(operations)])),
      'x-codegen-request-body-name': body?.name,
      ...writeExtensions(operation.extensions, this.schemas),
    });
  }

  private writeResponses(responses: Response[]): JsonObject | undefined {
    return mapOf(
      responses.map(({ status, description = '', headers, contents, links }) => [
        /^(default|[1-5](\d\d|XX))$/.test(status) ? status : BUSINESS_CODE_PREFIX + status,
        compact({
          description,
          headers: mapOf(headers.map((header) => [header.name, writeHeader(header, this.schemas)])),
          content: writeContents(contents, this.schemas),
          links: mapOf(entriesOf(links).flatMap(([name, link]) => this.writeLink(name, asObject(link)))),
        }),
      ]),
    );
  }

  /** Paths change in a merge, so a link to an operation of this document goes by its id. */
  private writeLink(name: string, link: JsonObject): [string, Json][] {
    const reference = asText(link.operationRef);
    const target = reference && findTarget(this.schemas.graph.document, reference)?.value;
    const id = asText(link.operationId) ?? asText(asObject(target).operationId);
    if (id === undefined && reference === undefined) return [];
    const { description, parameters, requestBody } = link;
    const destination = id ? { operationId: this.rename('operationId', id) } : { operationRef: reference };
    return [[name, compact({ ...destination, description, parameters, requestBody })]];
  }
}

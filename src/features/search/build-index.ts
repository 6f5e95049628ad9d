import { unpack } from '../../catalog/tasks/packing.js';
import { asObject, asText, entriesOf, type JsonObject } from '../../openapi/json.js';
import { buildModel } from '../../openapi/model/model.js';
import type { ApiModel, Body, Content, Header, Operation } from '../../openapi/model/model-types.js';
import { UniqueNames } from '../../openapi/unique-names.js';
import { IndexWriter } from './index-writer.js';
import { SchemaNodes } from './schema-nodes.js';
import { Role, View, type SearchIndex } from './search-index.js';

class IndexBuilder {
  readonly #writer = new IndexWriter();
  readonly #schemas: SchemaNodes;
  readonly #model: ApiModel;

  constructor(document: JsonObject) {
    this.#schemas = new SchemaNodes(this.#writer, document);
    this.#model = buildModel(document);
  }

  build(): SearchIndex {
    const tagTitles = new Map(this.#model.tags.map(({ name, title }) => [name, title]));
    for (const operation of this.#model.operations) this.#operation('operation', operation, tagTitles);
    for (const webhook of this.#model.webhooks) this.#operation('webhook', webhook, tagTitles);
    this.#models();
    this.#pages();
    this.#schemas.writeRows();
    return this.#writer.finish();
  }

  #operation(kind: 'operation' | 'webhook', operation: Operation, tagTitles: Map<string, string>): void {
    const { key, method, summary = '', operationId, tags, deprecated, address } = operation;
    const path = kind === 'webhook' ? operation.path : operation.basePath + operation.path;
    const template =
      operation.template === operation.path ? undefined : operation.basePath + operation.template;
    const origin = address?.origin;
    const root = this.#writer.item({
      kind,
      key,
      title: summary,
      method,
      origin,
      path,
      template,
      tags,
      deprecated,
    });
    const servicePath = address && !path.includes(address.servicePath) ? address.servicePath : undefined;
    this.#writer.texts(Role.path, root, [`${method} ${template ?? path}`, servicePath]);
    this.#writer.texts(Role.summary, root, [summary, operationId]);
    for (const tag of tags) this.#writer.texts(Role.tag, root, [tag, tagTitles.get(tag)]);
    this.#reference(root, operation, new Set());
  }

  /** `seen` holds the callbacks that are already there, since one may refer to itself. */
  #reference(root: number, operation: Operation, seen: Set<string>): void {
    const { description, author, externalDocs, parameters, body, responses, security, callbacks } = operation;
    const notes = [description, author, externalDocs?.description, body?.description];
    for (const { name, scheme, scopes } of security.flat()) notes.push(name, scheme?.description, ...scopes);
    for (const parameter of parameters) this.#header(root, Role.parameter, parameter, View.request);
    this.#contents(root, body?.contents ?? [], View.request, body);
    for (const response of responses) {
      notes.push(response.description);
      for (const [name, link] of entriesOf(response.links)) {
        notes.push(asText(asObject(link).operationId) ?? name, asText(asObject(link).description));
      }
      for (const header of response.headers) this.#header(root, Role.field, header, View.response);
      this.#contents(root, response.contents, View.response);
    }
    for (const { name, operations } of callbacks) {
      for (const callback of operations) {
        const id = JSON.stringify([name, callback.key, callback.summary, callback.description]);
        if (seen.has(id)) continue;
        notes.push(name, callback.path, callback.summary);
        this.#reference(root, callback, seen.add(id));
      }
    }
    this.#writer.texts(Role.description, root, notes);
  }

  #header(root: number, role: Role, { name, description, schema }: Header, views: number): void {
    const noteRole = role === Role.parameter ? Role.parameterNote : Role.fieldNote;
    this.#schemas.describe(this.#writer.node(role, root, name, views), noteRole, schema, description);
  }

  #contents(root: number, contents: Content[], views: number, body?: Body): void {
    for (const { schema, examples } of contents) {
      const notes = examples.flatMap(({ summary, description }) => [summary, description]);
      this.#writer.texts(Role.description, root, notes);
      if (!schema) continue;
      const section = this.#writer.node(Role.section, root, '', views);
      if (body?.hidingDepth) this.#schemas.describeShown(section, schema, body);
      else this.#schemas.describe(section, Role.description, schema);
    }
  }

  #models(): void {
    for (const [name, schema] of this.#model.schemas) {
      const root = this.#writer.item({ kind: 'model', key: name, title: name });
      this.#writer.texts(Role.summary, root, [name, schema.title]);
      this.#schemas.describe(root, Role.description, schema);
    }
  }

  #pages(): void {
    const { info, homePage, tags, pages: sections } = this.#model;
    const introduction = this.#writer.item({ kind: 'page', key: '', title: info.title });
    const notes = [info.summary, homePage ?? info.description, ...tags.map((tag) => tag.description)];
    this.#writer.texts(Role.summary, introduction, [info.title]);
    this.#writer.texts(Role.description, introduction, notes);

    const keys = new Map<string | undefined, UniqueNames>();
    for (const { name: section, group, pages } of sections) {
      if (!keys.has(group)) keys.set(group, new UniqueNames());
      for (const { title, content } of pages) {
        const key = keys.get(group)!.claim(`${section}/${title}`);
        const root = this.#writer.item({ kind: 'page', key, title, group });
        this.#writer.texts(Role.summary, root, [title]);
        this.#writer.texts(Role.tag, root, [section]);
        this.#writer.texts(Role.description, root, [content]);
      }
    }
  }
}

/** Everything that the portal's pages show of a served document. */
export const buildSearchIndex = (document: JsonObject): SearchIndex => new IndexBuilder(document).build();

/** `buildSearchIndex` as a worker's task. */
export const indexDocument = ({ gzip }: { gzip: Uint8Array }): SearchIndex => buildSearchIndex(unpack(gzip));

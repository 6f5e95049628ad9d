import type { Json, JsonObject } from '../json.js';
import type { Schema } from '../schema/schema.js';
import type { LazyOperation } from './operation.js';

/** A Swagger 2 or OpenAPI 3.x document, with the differences between versions and generators settled. */
export interface ApiModel {
  /** For display only, such as "Swagger 2.0" or "OpenAPI 3.1.0". */
  specification: string;
  info: Info;
  /** The path of the first server, or `basePath`: '' or '/shop'. An operation is at `basePath + path`. */
  basePath: string;
  /** Scheme, host and port of the first server, or '' where the address is relative. */
  origin: string;
  /** Every tag that has operations or a description, in display order. */
  tags: Tag[];
  /** The same tags, nested by `parent` and `x-tagGroups`. A group is a tag with no operations. */
  tagTree: Tag[];
  /** Operations without a tag, in display order. */
  untagged: Operation[];
  /** In the document's order. */
  operations: Operation[];
  webhooks: Operation[];
  /** The named schemas, in the document's order. */
  schemas: Map<string, Schema>;
  securitySchemes: Map<string, SecurityScheme>;
  /** Knife4j's `x-markdownFiles`. */
  pages: PageGroup[];
  /** Knife4j's custom home page, in Markdown. */
  homePage?: string;
  externalDocs?: Link;
  extensions: JsonObject;
}

export interface Info {
  /** '' where the document has none; so is `version`. */
  title: string;
  version: string;
  summary?: string;
  description?: string;
  termsOfService?: string;
  contact?: { name?: string; url?: string; email?: string };
  license?: { name: string; url?: string; identifier?: string };
  extensions: JsonObject;
}

/** The URL is as the document wrote it: check its scheme before linking to it. */
export interface Link {
  url: string;
  description?: string;
}

export interface Tag {
  name: string;
  /** The 3.2 `summary` or `x-displayName`, or else the name. */
  title: string;
  description?: string;
  author?: string;
  externalDocs?: Link;
  /** By `x-order`, then in the document's order. An operation is listed under each of its tags. */
  operations: Operation[];
  children: Tag[];
  /** One of `x-tagGroups`, whose name may also be that of a real tag. */
  isGroup?: true;
}

export interface PageGroup {
  name: string;
  /** When set, the pages belong only to the document group of this name. */
  group?: string;
  pages: { title: string; content: string }[];
}

export type Operation = Readonly<Pick<LazyOperation, keyof LazyOperation>>;

export type ParameterLocation = 'path' | 'query' | 'header' | 'cookie';

/** `tabDelimited` is Swagger 2's `tsv`. */
export type ParameterStyle =
  'simple' | 'label' | 'matrix' | 'form' | 'spaceDelimited' | 'pipeDelimited' | 'tabDelimited' | 'deepObject';

/** `style` and `explode` have their defaults filled in, and stand for `collectionFormat` too. */
export interface Serialization {
  style: ParameterStyle;
  explode: boolean;
  allowReserved: boolean;
}

export interface Header {
  name: string;
  description?: string;
  required: boolean;
  deprecated: boolean;
  schema: Schema;
  /** Set where the value is written in a media type, such as JSON, instead of a style. */
  mediaType?: string;
  /** Its own; see also `schema.examples`. */
  examples: Example[];
}

export interface Parameter extends Header, Serialization {
  in: ParameterLocation;
  /** The `shelves/*` of `{name=shelves/*}`. Such a value is sent with its slashes. */
  pathPattern?: string;
  /** Of a 3.2 `querystring`, whose value is the whole query. */
  querystring?: Content;
  extensions: JsonObject;
}

export interface Example {
  name: string;
  summary?: string;
  description?: string;
  value: Json;
}

export interface Content {
  /** As written, so possibly a range such as `*\/*`. See `sendableMediaType`. */
  mediaType: string;
  schema?: Schema;
  examples: Example[];
  /** For the fields of a form that say how they are sent. */
  encoding: Map<string, Serialization & { contentType?: string }>;
}

export interface Body {
  /** The name of a Swagger 2 body parameter. */
  name?: string;
  description?: string;
  required: boolean;
  /** At least one. */
  contents: Content[];
  /** Whether Knife4j's extensions hide the field at a path such as `items.id`. Pass it on as `FieldView.hides`. */
  hides: (path: string) => boolean;
  /** A field that is nested deeper than this is shown if its parent is. 0 if nothing is hidden. */
  hidingDepth: number;
}

export interface Response {
  /** '200', '4XX' or 'default'. */
  status: string;
  description?: string;
  headers: Header[];
  contents: Content[];
  /** The Link Objects by name, as written. */
  links: JsonObject;
}

/** Schemes that are all needed together. `scheme` is missing where the document does not define it. */
export type SecurityRequirement = { name: string; scopes: string[]; scheme?: SecurityScheme }[];

export type SecurityScheme = { name: string; description?: string } & (
  | { type: 'apiKey'; in: 'header' | 'query' | 'cookie'; parameterName: string }
  | { type: 'http'; /** In lower case: 'basic', 'bearer'. */ scheme: string; bearerFormat?: string }
  | { type: 'oauth2'; flows: OAuthFlow[] }
  | { type: 'openIdConnect'; url: string }
  | { type: 'mutualTLS' }
);

export interface OAuthFlow {
  kind: 'authorizationCode' | 'implicit' | 'password' | 'clientCredentials';
  authorizationUrl?: string;
  tokenUrl?: string;
  refreshUrl?: string;
  scopes: { name: string; description: string }[];
}

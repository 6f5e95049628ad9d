import type { OAuthFlow, SecurityScheme } from '../../../openapi/model/model-types.js';
import { notesOf } from '../../../openapi/schema/field-notes.js';
import { fieldsOf } from '../../../openapi/schema/fields.js';
import type { Schema } from '../../../openapi/schema/schema.js';
import { valueText } from '../../../openapi/schema/schema-label.js';
import { absoluteUrl } from '../base-url.js';
import {
  code,
  joined,
  label,
  lines,
  link,
  muted,
  paragraph,
  plain,
  type Block,
  type Span,
} from './blocks.js';
import type { Context } from './context.js';
import { fieldTable } from './field-table.js';
import { seeAlso } from './operation-blocks.js';
import { richText } from './rich-text.js';
import { factSpans, typeSpans } from './schema-spans.js';

/** What a service says of itself, where it is, and how to sign in to it. */
export function overviewBlocks(context: Context): Block[] {
  const { model, words } = context;
  const { version, summary, description, contact = {}, license, termsOfService } = model.info;
  const given = (text: string | undefined, span: (text: string) => Span): Span[] =>
    text ? [span(text)] : [];
  const absolute = (url: string): string => absoluteUrl(url, context.baseUrl);
  const ownLink = (url: string): Span => link(absolute(url), absolute(url));
  const contacts = [
    given(contact.name, plain),
    given(contact.email, (email) => link(email, `mailto:${email}`)),
    given(contact.url, ownLink),
  ];
  const facts = lines(
    context.fact(words.baseUrl, given(context.rootOf(model), code)),
    context.fact(words.version, given(version, plain)),
    context.fact(words.contact, joined(contacts, plain(', '))),
    context.fact(words.license, license ? [link(license.name, license.url && absolute(license.url))] : []),
    context.fact(words.terms, given(termsOfService, ownLink)),
    seeAlso(model.externalDocs, context),
  );
  return [
    ...paragraph(facts),
    ...paragraph(given(summary, plain)),
    ...richText(description),
    ...richText(model.homePage),
    ...securityBlocks([...model.securitySchemes.values()], context),
  ];
}

export function securityBlocks(schemes: SecurityScheme[], context: Context): Block[] {
  const rows = schemes.map((scheme) => {
    const [type, usage] = usageOf(scheme, context);
    const notes = lines(context.cell(scheme.description), usage);
    return { depth: 0, cells: [[code(scheme.name)], [plain(type)], notes] };
  });
  const table = context.table({ name: 27, type: 20, description: 53 }, rows);
  return rows.length > 0 ? [label(plain(context.words.authorization)), ...table] : [];
}

function usageOf(scheme: SecurityScheme, context: Context): [type: string, usage: Span[]] {
  switch (scheme.type) {
    case 'apiKey':
      return ['API key', context.fact(scheme.in, [code(scheme.parameterName)])];
    case 'http': {
      const name = scheme.scheme.replace(/^./, (initial) => initial.toUpperCase());
      return [`HTTP ${name}`, [code(`Authorization: ${name} <${scheme.bearerFormat ?? '…'}>`)]];
    }
    case 'oauth2':
      return ['OAuth 2', lines(...scheme.flows.map((flow) => flowSpans(flow, context)))];
    case 'openIdConnect':
      return ['OpenID Connect', [code(absoluteUrl(scheme.url, context.baseUrl))]];
    case 'mutualTLS':
      return ['Mutual TLS', []];
  }
}

function flowSpans(flow: OAuthFlow, context: Context): Span[] {
  const urls = (['authorizationUrl', 'tokenUrl', 'refreshUrl'] as const).map((field) =>
    context.fact(field, flow[field] ? [code(absoluteUrl(flow[field], context.baseUrl))] : []),
  );
  const scopes = flow.scopes.map(({ name, description }) => [
    code(name),
    ...(description ? [muted(` (${description})`)] : []),
  ]);
  return lines(
    [{ text: flow.kind, bold: true }],
    ...urls,
    context.fact(context.words.scopes, joined(scopes, plain(', '))),
  );
}

/** Other models are linked to and not opened, so each field is written once. */
export function modelBlocks(schema: Schema, context: Context): Block[] {
  const table = fieldTable(fieldsOf(schema), context, 0);
  const ownType = table.length > 0 || schema.types.length === 0 ? [] : [plain(schema.types.join(' | '))];
  const type = schema.items && !schema.tuple ? [...typeSpans(schema.items, context), plain('[]')] : ownType;
  const notes = notesOf({ schema });
  if (table.length > 0 && !notes.facts.some((fact) => fact.label === 'example'))
    notes.facts.push({ label: 'example', values: schema.examples.map(valueText) });
  return [
    ...notes.texts.flatMap(richText),
    ...paragraph(lines(context.fact(context.words.type, type), factSpans(schema, notes, context))),
    ...table,
  ];
}

import { z } from 'zod';
import { reportTo, type Problem } from '../problem.js';
import type { Properties } from '../properties.js';
import { readDocsSwitch, type DocsSwitch } from './docs-switches.js';

export interface Login {
  username: string;
  password: string;
}

/** A document that Knife4j's or springdoc's settings list by its URL on the gateway. */
export interface ListedDocument {
  name: string;
  url: string;
  serviceName?: string;
  /** What Knife4j's page puts in front of each path, after `servicePath`. An empty one is a statement too. */
  contextPath?: string;
  /** From knife4j-aggregation, which takes this off a call's path again. */
  servicePath?: string;
  /** From knife4j-aggregation: the value of `knife4j-gateway-request` that selects the service. */
  header?: string;
  order: number;
}

const basicSchema = z.object({
  enable: z.boolean().default(false),
  username: z.string().optional(),
  password: z.string().optional(),
  include: z.array(z.string()).default([]),
});

const sorter = z.enum(['alpha', 'order']).default('alpha');

const discoverSchema = z.object({
  version: z.enum(['openapi3', 'swagger2']).optional(),
  excludedServices: z.array(z.string()).default([]),
  serviceConfig: z
    .record(
      z.string(),
      z.object({
        order: z.number().optional(),
        groupName: z.string().optional(),
        groupNames: z.array(z.string()).default([]),
        contextPath: z.string().optional(),
      }),
    )
    .default({}),
  oas3: z.object({ oauth2RedirectUrl: z.string().optional() }),
});

const knife4jSchema = z.object({
  /** Weighed in `readDocsSwitch`. */
  production: z.boolean().default(false),
  basic: basicSchema,
  gateway: z.object({
    enabled: z.boolean().default(false),
    strategy: z.enum(['manual', 'discover']).default('manual'),
    tagsSorter: sorter,
    operationsSorter: sorter,
    basic: basicSchema,
    discover: discoverSchema,
    routes: z
      .array(
        z.object({
          name: z.string().optional(),
          serviceName: z.string().optional(),
          url: z.string().default('/v2/api-docs?group=default'),
          contextPath: z.string().optional(),
          order: z.number().default(0),
        }),
      )
      .default([]),
  }),
});

const springdocUrlsSchema = z
  .array(
    z.object({ name: z.string().optional(), displayName: z.string().optional(), url: z.string().optional() }),
  )
  .default([]);

/** What a gateway that used Knife4j or springdoc already says about its documentation. */
export interface ForeignDocsSettings extends DocsSwitch {
  /** Any one of them opens the documentation. With none, it is open to all. */
  logins: Login[];
  /** Java regular expressions for further paths that need a login. */
  guardedPaths: string[];
  listed: ListedDocument[];
  /** Set when Knife4j's strategy is `discover`. */
  discover?: z.infer<typeof discoverSchema>;
  sorters: { tagsSorter: string; operationsSorter: string };
}

export function readForeignDocsSettings(properties: Properties, problems: Problem[]): ForeignDocsSettings {
  const knife4j = properties.bind('knife4j', knife4jSchema, problems);
  const docsSwitch = readDocsSwitch(properties, problems);
  if (!knife4j) {
    const sorters = { tagsSorter: 'alpha', operationsSorter: 'alpha' };
    return { enabled: false, logins: [], guardedPaths: [], listed: [], sorters };
  }
  const { enabled, strategy, routes, discover, tagsSorter, operationsSorter } = knife4j.gateway;
  const guards = Object.entries({
    'knife4j.gateway.basic': knife4j.gateway.basic,
    'knife4j.basic': knife4j.basic,
  });
  const activeGuards = guards.filter(([, basic]) => basic.enable);
  const logins = activeGuards.flatMap(([key, { username, password }]) => {
    if (username && password) return [{ username, password }];
    const message = `${key}.enable is true, so ${key}.username and ${key}.password must be set. Knife4j's well-known default login is not used.`;
    reportTo(problems, properties.originOf(`${key}.enable`)).error('missing-docs-login', message);
    return [];
  });
  const manual = routes.map((route) => ({ ...route, name: route.name ?? route.serviceName ?? route.url }));
  return {
    ...(logins.length === activeGuards.length ? docsSwitch : { enabled: false }),
    logins,
    guardedPaths: activeGuards.flatMap(([, basic]) => basic.include),
    listed: [...(enabled ? manual : []), ...readSpringdocUrls(properties, problems)],
    discover: enabled && strategy === 'discover' ? discover : undefined,
    sorters: { tagsSorter, operationsSorter },
  };
}

function readSpringdocUrls(properties: Properties, problems: Problem[]): ListedDocument[] {
  const urls = properties.bind('springdoc.swagger-ui.urls', springdocUrlsSchema, problems) ?? [];
  return urls.flatMap(({ name, displayName, url }) =>
    url ? [{ name: displayName ?? name ?? url, url, order: 0 }] : [],
  );
}

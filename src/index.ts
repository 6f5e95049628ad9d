export { createGateway, type Gateway } from './gateway.js';
export { createHub, type Hub } from './middleware.js';
export type { GatewayOptions } from './assembly.js';

export { ConfigError, type Problem } from './config/problem.js';
export type { Properties } from './config/properties.js';
export type { RouteDefinition } from './config/route-definition.js';

export type { Client, Exchange } from './proxy/exchange.js';
export { GatewayError } from './proxy/gateway-error.js';
export type { HeaderList } from './proxy/header-list.js';
export { reply, type Reply } from './proxy/reply.js';

export type { BuildContext, KeyResolver } from './routing/component.js';
export type { Filter, FilterFactory, GlobalFilter, Next, PathStep } from './routing/filter.js';
export type { Handler, Plugin, PluginApi } from './routing/plugins/plugin.js';
export type { RouteBuilder } from './routing/plugins/route-builder.js';
export type { ServiceClient, ServiceReply, ServiceRequest } from './routing/plugins/service-client.js';
export type { Predicate, PredicateFactory } from './routing/predicate.js';

import { relaxed } from '../../../config/property-name.js';
import { bindArguments } from '../component-arguments.js';
import type { Filter, FilterFactory } from '../filter.js';

type Arguments = Record<string, string>;

/** Turns one filter's arguments into those of one or more WebFlux filters of the same name. */
type Translation = (args: Arguments) => Arguments[];

const renaming =
  (from: string, to: string, convert = (value: string) => value): Translation =>
  (args) => [
    Object.fromEntries(
      Object.entries(args).map(([key, value]) =>
        relaxed(key) === relaxed(from) ? [to, convert(value)] : [key, value],
      ),
    ),
  ];

const inTurn =
  (first: Translation, second: Translation): Translation =>
  (args) =>
    first(args).flatMap(second);

/** `values` is a list, or one text with commas. */
const oneForEachValue: Translation = (args) => {
  const isListed = ([key]: [string, string]): boolean => /^values\b/.test(key);
  const entries = Object.entries(args);
  const values = entries
    .filter(isListed)
    .flatMap(([key, value]) => (key === 'values' ? value.split(/\s*,\s*/) : value));
  const others = Object.fromEntries(entries.filter((entry) => !isListed(entry)));
  return values.length === 0 ? [args] : values.map((value) => ({ ...others, value }));
};

/** The shortcut's second token is a status in WebFlux, and a series of statuses here. */
const seriesAsSecondToken: Translation = (args) =>
  /^(client|server)[_-]error$/i.test(args._genkey_1 ?? '') ? renaming('_genkey_1', 'series')(args) : [args];

const translations: Record<string, Translation | undefined> = {
  AddRequestHeader: oneForEachValue,
  AddRequestParameter: oneForEachValue,
  AddResponseHeader: oneForEachValue,
  CircuitBreaker: inTurn(
    renaming('id', 'name'),
    renaming('fallbackPath', 'fallbackUri', (path) => `forward:${path}`),
  ),
  RedirectTo: renaming('uri', 'url'),
  Retry: seriesAsSecondToken,
  RewriteLocationResponseHeader: renaming('protocolsRegex', 'protocols'),
  SetPath: renaming('path', 'template'),
  SetStatus: renaming('statusCode', 'status'),
};

/** Only filters that add a value are repeated, and those have one hook, for the request or for the reply. */
function together(filters: readonly Filter[]): Filter {
  if (filters.length === 1) return filters[0]!;
  return filters[0]?.request
    ? { request: (exchange) => filters.forEach((filter) => filter.request!(exchange)) }
    : { response: (reply, exchange) => filters.forEach((filter) => filter.response!(reply, exchange)) };
}

/** Lets a filter also take its arguments under the names that Spring's MVC gateway has for them. */
export function withMvcArguments(factory: FilterFactory): FilterFactory {
  const translate = translations[factory.name];
  if (!translate) return factory;
  return {
    name: factory.name,
    create(args, context) {
      const bound = translate(args as Arguments).map((each) =>
        bindArguments(factory, each, context.problems),
      );
      return together(
        bound.filter((each) => each !== undefined).map((each) => factory.create(each, context)),
      );
    },
  };
}

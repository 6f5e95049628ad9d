import type { SearchHit } from '../../hub/api/services.js';
import { currentService } from '../gateway/documents.js';
import { hubJson } from '../gateway/hub-client.js';
import { entryOf, services } from '../gateway/services.js';
import { openOperations } from '../shell/open-operations.js';
import type { Place } from '../state/place.js';

export interface Result {
  kind: 'open' | 'services' | 'operations' | 'models';
  to: Place;
  title: string;
  /** The name of the service that it belongs to. */
  owner?: string;
  method?: string;
  path?: string;
  deprecated?: boolean;
  /** Where the words were found, if that is in none of the texts shown. */
  foundIn?: SearchHit['matched'][number];
}

const mostOfAKind = 5;

export const wordsOf = (query: string): string[] => query.toLowerCase().match(/\S+/g) ?? [];

const holdsAll = (text: string, words: string[]): boolean =>
  words.every((word) => text.toLowerCase().includes(word));

function matchingServices(words: string[]): Result[] {
  return (services.peek() ?? [])
    .filter(({ name, title = '' }) => holdsAll(`${name} ${title}`, words))
    .slice(0, mostOfAKind)
    .map(({ id, name, title }) => ({ kind: 'services', to: { service: id }, title: name, owner: title }));
}

/** Of the service in view, whose document is at hand. */
function matchingModels(words: string[]): Result[] {
  const service = currentService.peek();
  if (!service) return [];
  return [...service.model.schemas.keys()]
    .filter((name) => holdsAll(name, words))
    .sort((first, second) => first.length - second.length)
    .slice(0, mostOfAKind)
    .map((name) => ({
      kind: 'models',
      to: { service: service.id, view: 'models', item: name },
      title: name,
      owner: service.entry.name,
    }));
}

function resultOf({
  service,
  serviceName,
  key,
  method,
  path,
  summary,
  deprecated,
  matched,
}: SearchHit): Result {
  const isVisible = matched.includes('path') || matched.includes('summary');
  return {
    kind: 'operations',
    to: { service, view: 'operation', item: key },
    title: summary || path,
    owner: serviceName,
    method,
    path,
    deprecated,
    foundIn: isVisible ? undefined : matched[0],
  };
}

/** What to offer before anything is typed. */
export function suggestions(): Result[] {
  const open = openOperations.value
    .slice(-mostOfAKind)
    .map(({ service, key, title, method, path }): Result => ({
      kind: 'open',
      to: { service, view: 'operation', item: key },
      title,
      owner: entryOf(service)?.name,
      method,
      path,
    }));
  return [...open.reverse(), ...matchingServices([])];
}

export async function findResults(query: string, signal: AbortSignal): Promise<Result[]> {
  const words = wordsOf(query);
  if (words.length === 0) return suggestions();
  const hits = await hubJson<SearchHit[]>(`_gatefold/search?limit=40&q=${encodeURIComponent(query)}`, {
    signal,
  });
  const named = [...matchingServices(words), ...matchingModels(words)];
  const isExact = ({ title }: Result): boolean => title.toLowerCase() === words.join(' ');
  return [...named.filter(isExact), ...hits.map(resultOf), ...named.filter((result) => !isExact(result))];
}

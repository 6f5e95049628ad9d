import { computed, signal } from '@preact/signals';
import type { ServiceEntry } from '../../hub/api/services.js';
import { asObject, parseJson } from '../../openapi/json.js';
import type { ApiModel } from '../../openapi/model/model-types.js';
import { buildModel } from '../../openapi/model/model.js';
import { place } from '../state/place.js';
import { callHub, messageOf } from './hub-client.js';
import { currentEntry } from './services.js';

/** A service whose document has been read. */
export interface Service {
  id: string;
  entry: ServiceEntry;
  model: ApiModel;
}

interface Copy {
  model?: ApiModel;
  etag?: string | null;
  error?: string;
}

const copies = signal(new Map<string, Copy>());
const underWay = new Map<string, Promise<void>>();

async function fetchCopy(id: string, refresh: boolean): Promise<Copy> {
  const known = copies.peek().get(id);
  try {
    const response = await callHub(
      `_gatefold/document?service=${encodeURIComponent(id)}${refresh ? '&refresh=true' : ''}`,
    );
    const etag = response.headers.get('etag');
    if (known?.model && etag && etag === known.etag) return known;
    return { model: buildModel(asObject(parseJson(await response.text()))), etag };
  } catch (error) {
    return known?.model ? known : { error: messageOf(error) };
  }
}

export function loadDocument(id: string, { refresh = false } = {}): Promise<void> {
  const loading =
    underWay.get(id) ??
    fetchCopy(id, refresh).then((copy) => {
      underWay.delete(id);
      copies.value = new Map(copies.peek()).set(id, copy);
    });
  underWay.set(id, loading);
  return loading;
}

const currentId = computed(() => place.value.service);
const currentCopy = computed(() => copies.value.get(currentId.value ?? ''));
const currentModel = computed(() => currentCopy.value?.model);

export const documentError = computed(() => currentCopy.value?.error);

export const currentService = computed((): Service | undefined => {
  const entry = currentEntry.value;
  const model = currentModel.value;
  return entry && model && { id: entry.id, entry, model };
});

/** Loads the document of the service in view, without waiting for the list, and again when it changes. */
export function watchDocuments(): void {
  const version = computed(() => `${currentId.value} ${currentEntry.value?.etag}`);
  version.subscribe(() => {
    if (currentId.value) void loadDocument(currentId.value);
  });
}

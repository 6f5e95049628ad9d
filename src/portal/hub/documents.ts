import { computed, signal } from '@preact/signals';
import { messageOf } from '../../core/errors.js';
import { asObject, parseJson } from '../../openapi/json.js';
import { buildModel } from '../../openapi/model/model.js';
import type { ApiModel } from '../../openapi/model/model-types.js';
import type { ServiceEntry } from '../../web/api/services.js';
import { encodeName, linkTo, place } from '../state/place.js';
import { nextTask } from '../ui/next-task.js';
import { callHub } from './hub-client.js';
import { currentEntry, watchServices } from './services.js';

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

/** `held` is the gateway's copy, at once, and has the service checked afterwards. */
const queries = { held: 'wait=false', forced: 'refresh=true' };

async function fetchCopy(id: string, freshness: keyof typeof queries): Promise<Copy> {
  const known = copies.peek().get(id);
  try {
    const response = await callHub(`_gatefold/document?${queries[freshness]}&service=${encodeName(id)}`);
    const etag = response.headers.get('etag');
    if (known?.model && etag && etag === known.etag) return known;
    const parsed = asObject(parseJson(await response.text()));
    await nextTask();
    return { model: buildModel(parsed), etag };
  } catch (error) {
    return known?.model ? known : { error: messageOf(error) };
  }
}

// doc.html preloads the first request for a service, and must spell its address as this file does.

/** The table of contents of the service whose document is on its way. */
const toc = signal<{ id: string; model: ApiModel }>();
const tocMillis = 400;

/** Ends once it has been painted, or has taken so long that the whole document should not wait for it. */
function showToc(id: string): Promise<void> {
  return new Promise((resolve) => {
    setTimeout(resolve, tocMillis);
    callHub(`_gatefold/toc?service=${encodeName(id)}`)
      .then(async (response) => {
        const model = buildModel(asObject(parseJson(await response.text())));
        if (id === currentId.peek()) toc.value = { id, model };
        requestAnimationFrame(() => setTimeout(resolve));
      })
      // The request for the document meets the same failure, and reports it.
      .catch(() => resolve());
  });
}

export function loadDocument(id: string, freshness: keyof typeof queries = 'held'): Promise<void> {
  const startsWithToc = !copies.peek().has(id) && !place.peek().view && !underWay.has(id);
  const loading =
    underWay.get(id) ??
    (startsWithToc ? showToc(id) : Promise.resolve()).then(async () => {
      const copy = await fetchCopy(id, freshness);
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

/** For lists and names alone: until the document has come, its model has no parameters, bodies or fields. */
export const listedService = computed((): Service | undefined => {
  const entry = currentEntry.value;
  if (currentService.value || !entry || documentError.value) return currentService.value;
  return toc.value?.id === entry.id ? { ...toc.value, entry } : undefined;
});

/** Long enough for a small document's check to have ended, and for the first frame to be painted. */
const checkMillis = 250;

async function loadIfChanged(id: string, etag: string): Promise<void> {
  await underWay.get(id);
  if (!copies.peek().get(id)?.etag?.includes(etag)) await loadDocument(id);
}

/** Loads the document of the service in view, without waiting for the list, and again when it changes. */
export function watchDocuments(): void {
  currentId.subscribe((id) => {
    // The list then tells how the check went, and whether the document has changed.
    if (id) void loadDocument(id).then(() => setTimeout(() => void watchServices(), checkMillis));
  });
  computed(() => `${currentId.value} ${currentEntry.value?.id} ${currentEntry.value?.etag}`).subscribe(() => {
    const { id, etag } = currentEntry.value ?? {};
    if (id && id !== currentId.value) location.replace(linkTo({ ...place.value, service: id }));
    else if (id && etag) void loadIfChanged(id, etag);
  });
}

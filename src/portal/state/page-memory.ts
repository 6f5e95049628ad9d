import { createContext } from 'preact';
import { useContext, useState } from 'preact/hooks';
import { linkTo, type Place } from './place.js';

/** How the reader left a page. It lasts until the portal is reloaded. */
export interface PageMemory {
  scroll?: { top: number; height: number };
}

const mostPages = 50;
const pages = new Map<string, PageMemory>();

export function memoryOf(place: Place): PageMemory {
  const link = linkTo(place);
  const isReturn = history.state !== null;
  if (!isReturn) history.replaceState(true, '');
  // Following a link to a field shows that field, wherever the reader last left the page.
  const memory = ((isReturn || !place.field) && pages.get(link)) || {};
  pages.delete(link);
  pages.set(link, memory);
  if (pages.size > mostPages) pages.delete(pages.keys().next().value!);
  return memory;
}

export const PageContext = createContext<PageMemory | undefined>(undefined);

/**
 * Makes a hook like `useState` whose value is there again when the reader comes back to the page. `owner`
 * tells its uses on one page apart, so it must outlive the component: a part of the model, for one.
 *
 * @example const useOpen = pageState<boolean>(); const [isOpen, setOpen] = useOpen(response, false);
 */
export function pageState<T>(): (owner: unknown, initial: T) => [T, (value: T) => void] {
  const byPage = new WeakMap<PageMemory, Map<unknown, T>>();
  return function usePageState(owner, initial) {
    const page = useContext(PageContext);
    const [value, setValue] = useState((page && byPage.get(page)?.get(owner)) ?? initial);
    function keep(next: T): void {
      if (page) byPage.set(page, (byPage.get(page) ?? new Map<unknown, T>()).set(owner, next));
      setValue(next);
    }
    return [value, keep];
  };
}

import type { VNode } from 'preact';
import { useEffect, useErrorBoundary, useLayoutEffect, useRef } from 'preact/hooks';
import { currentService, documentError, loadDocument } from '../gateway/documents.js';
import { messageOf } from '../gateway/hub-client.js';
import { currentEntry, services, servicesError, watchServices } from '../gateway/services.js';
import { OverviewPage } from '../overview/overview-page.js';
import { strings } from '../state/language.js';
import { linkTo, place } from '../state/place.js';
import { Failure, Loading } from '../ui/states.js';
import { NotFound } from './not-found.js';
import { ServiceView } from './service-view.js';

const t = strings({
  down: [(name: string) => `${name} has no document to show`, (name) => `无法显示 ${name} 的文档`],
});

const scrollPositions = new Map<string, number>();
let hasShownPage = false;

function Content(): VNode {
  const entry = currentEntry.value;
  if (!services.value) {
    const message = servicesError.value;
    return message ? <Failure message={message} retry={() => void watchServices()} /> : <Loading />;
  }
  if (!place.value.service) return <OverviewPage entries={services.value} />;
  if (!entry) return <NotFound name={place.value.service} />;
  if (currentService.value) return <ServiceView service={currentService.value} place={place.value} />;
  if (!documentError.value) return <Loading />;
  const retry = (): void => void loadDocument(entry.id, { refresh: true }).then(() => watchServices());
  return <Failure title={t.down(entry.name)} message={entry.error ?? documentError.value} retry={retry} />;
}

/** One is mounted for each place, and opens where the reader last left that place. */
export function MainArea(): VNode {
  const [error, retry] = useErrorBoundary(reportError) as [unknown, () => void];
  const main = useRef<HTMLElement>(null);
  const link = linkTo(place.peek());
  useLayoutEffect(() => {
    const position = scrollPositions.get(link);
    if (position) main.current!.scrollTo(0, position);
  }, []);
  useEffect(() => {
    // The link that led here has gone with the last page, and the focus would be left on nothing.
    if (hasShownPage && document.activeElement === document.body) main.current!.focus();
    hasShownPage = true;
  }, []);
  return (
    <main
      ref={main}
      tabIndex={0}
      onScroll={(event) => scrollPositions.set(link, event.currentTarget.scrollTop)}
    >
      {error ? <Failure message={messageOf(error)} retry={retry} /> : <Content />}
    </main>
  );
}

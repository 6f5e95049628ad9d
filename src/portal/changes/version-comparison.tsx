import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import type { VersionSummary } from '../../web/api/history.js';
import type { Service } from '../hub/documents.js';
import { strings } from '../state/language.js';
import { linkTo, place, type Place } from '../state/place.js';
import { Labelled, Select } from '../ui/controls.js';
import { Icon } from '../ui/icon.js';
import { Failure, Loading, Notice } from '../ui/states.js';
import { useLoaded } from '../ui/use-loaded.js';
import { ChangeList } from './change-list.js';
import { compare } from './comparisons.js';
import { type Span, VersionList, versionName } from './version-list.js';

const t = strings({
  from: ['From', '从'],
  to: ['To', '到'],
  notKept: [
    'The link names a version that the history does not hold. These are the latest changes.',
    '链接指向的版本不在历史记录中，以下是最近的变更。',
  ],
});

interface ComparisonProps {
  service: Service;
  versions: VersionSummary[];
  /** What is compared until the reader, or the address, says otherwise. */
  latest: Span;
}

/** The span that the address names, as in `#/orders/changes/2..5`. */
function useLinkedSpan(): [Span | undefined, (span: Span) => void] {
  const here = place.value;
  const [chosen, setChosen] = useState<{ at: Place; item: string }>();
  const [, from, to] = /^(\d+)\.\.(\d+)$/.exec((chosen?.at === here ? chosen.item : here.item) ?? '') ?? [];
  function choose(span: Span): void {
    const item = `${span.from}..${span.to}`;
    // Going there would render the page afresh, and take the focus from the select.
    history.replaceState(history.state, '', linkTo({ ...here, item }));
    setChosen({ at: here, item });
  }
  return [from === undefined ? undefined : { from: Number(from), to: Number(to) }, choose];
}

export function VersionComparison({ service, versions, latest }: ComparisonProps): VNode {
  const [linked, choose] = useLinkedSpan();
  const isKept = (wanted: number): boolean => versions.some(({ number }) => number === wanted);
  const span = linked && isKept(linked.from) && isKept(linked.to) ? linked : latest;
  const key = `${span.from}..${span.to}`;
  const { value, error, retry } = useLoaded(key, (signal) => compare(service.id, span.from, span.to, signal));

  const options = versions.map((version) => [`${version.number}`, versionName(version)] as const);
  const selectFor = (end: keyof Span): VNode => (
    <Labelled label={t[end]}>
      <Select
        label={t[end]}
        value={`${span[end]}`}
        options={options}
        onChange={(number) => choose({ ...span, [end]: Number(number) })}
      />
    </Labelled>
  );

  return (
    <div class="version-comparison stack">
      <div class="compared stack">
        {linked && span !== linked && <Notice tone="warning">{t.notKept}</Notice>}
        <div class="version-span">
          {selectFor('from')}
          <Icon name="arrow" />
          {selectFor('to')}
        </div>
        {value && <ChangeList key={key} service={service} comparison={value} />}
        {!value && (error ? <Failure message={error} retry={retry} /> : <Loading />)}
      </div>
      <VersionList
        versions={versions}
        span={span}
        instances={service.entry.instances?.total}
        onChoose={choose}
      />
    </div>
  );
}

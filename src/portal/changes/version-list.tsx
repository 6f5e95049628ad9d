import type { VNode } from 'preact';
import type { VersionSummary } from '../../web/api/history.js';
import { instancesText, operationsText } from '../overview/service-status.js';
import { strings } from '../state/language.js';
import { Age } from '../ui/age.js';
import { VerdictCounts } from './verdict-counts.js';

/** The numbers of two versions to compare. */
export interface Span {
  from: number;
  to: number;
}

const t = strings({
  versions: ['Versions', '版本'],
  version: [(number: number) => `Version ${number}`, (number) => `版本 ${number}`],
  sameAs: [(number: number) => `A return to version ${number}`, (number) => `回退到版本 ${number}`],
});

export const versionName = ({ number, label }: VersionSummary): string =>
  label ? `${t.version(number)} (${label})` : t.version(number);

interface VersionListProps {
  /** Newest first. */
  versions: VersionSummary[];
  span: Span;
  /** How many the service has. */
  instances?: number;
  onChoose: (span: Span) => void;
}

/** Choosing a version shows what it changed. The oldest has nothing before it to differ from. */
export function VersionList({ versions, span, instances: total = 0, onChoose }: VersionListProps): VNode {
  return (
    <section class="version-list" aria-label={t.versions}>
      <div class="section-head">
        <h2>{t.versions}</h2>
      </div>
      <ol class="stack">
        {versions.map((version, index) => {
          const { number, recordedAt, operations, sameAs, instances: serving } = version;
          const share = serving ? instancesText({ serving, total }) : undefined;
          const previous = versions[index + 1];
          return (
            <li key={number}>
              <button
                type="button"
                class="stack"
                disabled={!previous}
                aria-current={number > span.from && number <= span.to}
                onClick={() => previous && onChoose({ from: previous.number, to: number })}
              >
                <strong class="clipped">{versionName(version)}</strong>
                <span class="muted">
                  <Age time={recordedAt} /> · {operationsText(operations)}
                </span>
                <span class="row">
                  <VerdictCounts counts={version} />
                  {sameAs !== undefined && <span class="badge warning">{t.sameAs(sameAs)}</span>}
                  {share && <span class="badge warning">{share}</span>}
                </span>
              </button>
            </li>
          );
        })}
      </ol>
    </section>
  );
}

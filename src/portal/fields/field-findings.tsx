import { createContext, type ComponentChildren, type VNode } from 'preact';
import { useContext, useMemo } from 'preact/hooks';
import type { CallFinding } from '../../openapi/drift/finding.js';
import { findingText } from '../reply/finding-text.js';
import { Icon } from '../ui/icon.js';

const none: CallFinding[] = [];

/** How real calls differ from what is inside it. Each location is counted from there. */
export const FindingsContext = createContext(none);

/** Narrows the findings to a place such as `response 200 body`. Without one, none is left. */
export function FindingsAt({ place, children }: { place?: string; children: ComponentChildren }): VNode {
  const all = useContext(FindingsContext);
  const narrowed = useMemo(() => {
    const here = all.filter(({ location }) => place !== undefined && `${location} `.startsWith(`${place} `));
    // A row's path looks through arrays.
    const pathOf = (location: string): string =>
      location
        .slice(place!.length + 1)
        .replaceAll('[]', '')
        .replace(/^\./, '');
    return here.length === 0
      ? none
      : here.map((finding) => ({ ...finding, location: pathOf(finding.location) }));
  }, [all, place]);
  return <FindingsContext.Provider value={narrowed}>{children}</FindingsContext.Provider>;
}

const isUnlisted = ({ code, envelope }: CallFinding): boolean =>
  code.startsWith('undocumented') && envelope === undefined;

function Note({ finding }: { finding: CallFinding }): VNode {
  return (
    <p class="field-finding">
      <Icon name="alert" />
      {findingText(finding)}
    </p>
  );
}

/** What is untrue of the field at a path, or with '' of the whole body. */
export function FieldFindings({ path }: { path: string }): VNode {
  const findings = useContext(FindingsContext).filter((each) => each.location === path && !isUnlisted(each));
  return (
    <>
      {findings.map((finding) => (
        <Note finding={finding} />
      ))}
    </>
  );
}

/** A row for each field that real calls have directly below a path, and the document lacks. */
export function UnlistedFields({ below }: { below: string }): VNode {
  const rows = useContext(FindingsContext).flatMap((finding) => {
    const dot = finding.location.lastIndexOf('.');
    if (!isUnlisted(finding) || finding.location.slice(0, Math.max(dot, 0)) !== below) return [];
    return (
      <div class="field unlisted">
        <div class="field-head">
          <code class="field-name">{finding.location.slice(dot + 1)}</code>
        </div>
        <Note finding={finding} />
      </div>
    );
  });
  return <>{rows}</>;
}

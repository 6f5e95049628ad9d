import type { Finding } from './rules.js';

/** What a document tells its readers, as against what it binds its clients to. */
export interface Notes {
  summary?: string;
  description?: string;
  deprecated?: boolean;
}

export function compareNotes(before: Notes, after: Notes): Finding[] {
  const findings: Finding[] = [];
  if (after.deprecated && !before.deprecated) findings.push({ code: 'deprecated' });
  if (before.deprecated && !after.deprecated) findings.push({ code: 'no-longer-deprecated' });
  if (differs(before.summary, after.summary) || differs(before.description, after.description)) {
    findings.push({ code: 'description-changed' });
  }
  return findings;
}

/** Line ends and wrapping differ between JSON and YAML, and between editors. */
function differs(before = '', after = ''): boolean {
  const words = (text: string) => text.replace(/\s+/g, ' ').trim();
  return before !== after && words(before) !== words(after);
}

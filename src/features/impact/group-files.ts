import { isRemoval, removedIn, withFoundIn } from '../../openapi/diff/groups.js';
import type { Impact, ServiceImpact } from '../../web/api/impact.js';

/** Has the hub compare a document with the one that runs as `name`. */
type Ask = (name: string, document: Buffer) => Promise<Impact>;

type Group = NonNullable<ServiceImpact['groups']>[number];

interface File {
  name: string;
  document: Buffer;
  /** Against the running document of its own name. */
  impact: Impact;
}

const aboutOf = ({ services }: Impact): ServiceImpact => services[0]!;
const isCompared = (impact: Impact): boolean => aboutOf(impact).state === 'compared';
const serviceOf = ({ name }: File): string => name.replace(/:.*/s, '').toLowerCase();

const withAbout = (impact: Impact, about: Partial<ServiceImpact>): Impact => ({
  ...impact,
  services: [{ ...aboutOf(impact), breaking: impact.breaking, compatible: impact.compatible, ...about }],
});

const uncompared = (like: Impact, about: Pick<ServiceImpact, 'service' | 'state' | 'note'>): Impact =>
  withAbout({ ...like, breaking: 0, compatible: 0, changes: [], added: [], changed: [] }, about);

/** The hub compares one document at a time. This judges the files of a service's groups together. */
export async function impactOfFiles(documents: [name: string, Buffer][], ask: Ask): Promise<Impact[]> {
  const byService = new Map<string, File[]>();
  for (const [name, document] of documents) {
    const file = { name, document, impact: await ask(name, document) };
    byService.set(serviceOf(file), [...(byService.get(serviceOf(file)) ?? []), file]);
  }
  const all: Impact[] = [];
  for (const files of byService.values()) all.push(...(await ofService(files, ask)));
  return all;
}

async function ofService(files: File[], ask: Ask): Promise<Impact[]> {
  const groups = files.map(({ impact }) => aboutOf(impact).groups).find(Boolean);
  if (!groups) return files.map(({ impact }) => impact);
  const isNewGroup = ({ name, impact }: File): boolean =>
    name.includes(':') && groups.every(({ id }) => id !== aboutOf(impact).service);
  const usable = files.filter((file) => isCompared(file.impact) || isNewGroup(file));

  async function amongOthers(first: File, impact: Impact): Promise<Impact> {
    for (const other of usable) {
      if (other === first || removedIn(impact).length === 0) continue;
      const there = await ask(aboutOf(impact).service, other.document);
      if (isCompared(there)) impact = withFoundIn(there, impact);
    }
    // The report has a line for each of the other groups.
    return withAbout(impact, isCompared(impact) ? { note: undefined } : {});
  }

  /** It may be unchanged, or gone. A file that has gained any of its operations is taken to replace it. */
  async function withoutFile({ id, operations }: Group): Promise<Impact> {
    for (const file of usable) {
      const impact = await ask(id, file.document);
      if (!isCompared(impact)) return impact;
      const removed = impact.changes.filter((change) => isRemoval(change) && !change.isEvent);
      const hasGained = isNewGroup(file)
        ? removed.length < operations
        : file.impact.added.some((key) => !impact.added.includes(key));
      const note = 'No file has its name, so it was compared with the files of the other groups.';
      if (hasGained) return withAbout(await amongOthers(file, impact), { note });
    }
    const note =
      "Give a file for this group. If the group has gone, give another group's file under its name.";
    return uncompared(files[0]!.impact, { service: id, state: 'unavailable', note });
  }

  const all: Impact[] = [];
  for (const file of files) {
    const { name, impact } = file;
    all.push(
      isNewGroup(file)
        ? uncompared(impact, { service: name, state: 'skipped', note: 'It is a new group.' })
        : await amongOthers(file, impact),
    );
  }
  for (const group of usable.length > 0 ? groups : []) {
    if (!files.some(({ impact }) => aboutOf(impact).service === group.id)) all.push(await withoutFile(group));
  }
  return all;
}

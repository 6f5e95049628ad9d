import { isAmong, namesIn, namesOf, type Path, type Place } from './places.js';
import type { Finding } from './rules.js';

type Move = [from: Path, to: Path];

/** Each path at which clients may call an operation must stay. */
export function moveBetween(old: Place, now: Place): Finding[] {
  if (old.stated !== undefined && [now.stated, ...namesOf(now)].includes(old.stated)) return [];
  const [from, to] = lostPath(old, now) ?? moveOnOneHost(old, now) ?? [];
  return from && to ? [{ code: 'operation-moved', from: from.shown, to: to.shown }] : [];
}

function lostPath(old: Place, now: Place): Move | undefined {
  const areFound = old.found && now.found;
  const kept = areFound ? namesIn(now.found!) : namesOf(now);
  const isLost = (path: Path): boolean => !path.isLocal && !isAmong(path, kept);
  // A base that the service ignores is no move while it stays as it is.
  if (!areFound && !old.declared.some(isLost)) return undefined;
  const lost = (old.found ?? old.declared).find(isLost);
  const offered = [...(now.found ?? []), ...now.declared];
  const known = namesOf(old);
  return lost && [lost, offered.find((path) => !isAmong(path, known)) ?? offered[0]!];
}

/** That staging or localhost keeps a path is no help to the clients of a host whose own path has changed. */
function moveOnOneHost(old: Place, now: Place): Move | undefined {
  const found = namesIn(old.found ?? old.declared);
  for (const path of old.declared.filter(({ server }) => server?.origin)) {
    const there = now.declared.filter(({ server }) => server?.origin === path.server!.origin);
    // A base that the service has shown to be wrong may be corrected to the right one.
    const allowed = isAmong(path, found) ? path.names : [...path.names, ...found];
    if (there[0] && !there.some((each) => isAmong(each, allowed))) return [path, there[0]];
  }
  return undefined;
}

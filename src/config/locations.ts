import { existsSync } from 'node:fs';
import { basename, dirname, resolve } from 'node:path';
import type { Origin } from './problem.js';

/** The folder of the file in which a value was written; the working folder for any other source. */
export function folderOf(origin: Origin | undefined, cwd: string): string {
  const file = resolve(cwd, origin?.file ?? '');
  return origin?.file !== undefined && existsSync(file) ? dirname(file) : cwd;
}

/**
 * The path of a Spring resource. With no jar to look in, `classpath:` is the folder of the file that
 * names it, or the one above if that is `config`. Other relative paths start at the working folder.
 */
export function resourcePath(location: string, origin: Origin | undefined, cwd: string): string {
  const inClasspath = /^classpath\*?:\/?(.*)$/.exec(location)?.[1];
  if (inClasspath === undefined) return resolve(cwd, location.replace(/^file:(\/\/(?=\/))?/, ''));
  const folder = folderOf(origin, cwd);
  const beside = resolve(folder, inClasspath);
  return basename(folder) === 'config' && !existsSync(beside) ? resolve(folder, '..', inClasspath) : beside;
}

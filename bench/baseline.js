// An earlier commit of Gatefold, to measure against in the same run.
import { execFileSync } from 'node:child_process';
import { existsSync, mkdirSync, rmSync } from 'node:fs';
import { homedir } from 'node:os';
import { join, resolve } from 'node:path';
import { root, run } from '../scripts/prepare.js';

export const baselineCommit = '575f56d';

/**
 * The folder of a built checkout of `commit`. It is taken from git's history, installed and built once, and
 * kept in the user's cache folder. GATEFOLD_BASELINE names a checkout to use instead.
 */
export function baselineRoot(commit = baselineCommit) {
  const given = process.env.GATEFOLD_BASELINE;
  if (given) {
    if (existsSync(join(given, 'dist/cli/main.js'))) return resolve(given);
    throw new Error(`GATEFOLD_BASELINE names ${given}, which has no dist/cli/main.js. Build it first.`);
  }
  const cache = process.env.XDG_CACHE_HOME || join(homedir(), '.cache');
  const folder = join(cache, 'gatefold/baseline', commit);
  if (!existsSync(join(folder, 'dist/.built'))) build(commit, folder);
  return folder;
}

function build(commit, folder) {
  const archive = archiveOf(commit);
  console.error(`Building commit ${commit} in ${folder}...`);
  rmSync(folder, { recursive: true, force: true });
  mkdirSync(folder, { recursive: true });
  execFileSync('tar', ['-x'], { cwd: folder, input: archive });
  run(process.execPath, ['scripts/build.js'], { cwd: folder });
}

function archiveOf(commit) {
  try {
    return execFileSync('git', ['archive', commit], { cwd: root, maxBuffer: Infinity, stdio: 'pipe' });
  } catch (cause) {
    const advice = 'Fetch the whole history, or name a built checkout in GATEFOLD_BASELINE.';
    throw new Error(`git cannot give commit ${commit}. ${advice}`, { cause });
  }
}

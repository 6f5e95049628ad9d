import { execFile } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { tempFolder } from '../support/cleanup.js';

const newman = createRequire(import.meta.url).resolve('newman/bin/newman.js');

/** Runs a collection with Postman's own runner, and gives the name and status of each request. */
export async function runNewman(collection, variables = {}) {
  const cwd = tempFolder({ 'collection.json': collection });
  const values = Object.entries(variables).flatMap((pair) => ['--env-var', pair.join('=')]);
  const args = ['run', 'collection.json', '-r', 'json', '--reporter-json-export', 'run.json', ...values];
  await promisify(execFile)(process.execPath, [newman, ...args], { cwd, env: {} });
  const { executions } = JSON.parse(readFileSync(join(cwd, 'run.json'), 'utf8')).run;
  return executions.map(({ item, response }) => ({ name: item.name, status: response.code }));
}

// Plain JavaScript with no test framework, because the benchmarks start the same jars.
import { execFile, spawn } from 'node:child_process';
import { once } from 'node:events';
import { readdirSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { promisify } from 'node:util';

const interop = fileURLToPath(new URL('../../interop', import.meta.url));
const START_LIMIT = 300_000;

/** For a JVM that lives a few seconds, and never for one that is measured. */
export const QUICK_START = [
  '-XX:TieredStopAtLevel=1',
  '-XX:+UseSerialGC',
  '-XX:+UnlockDiagnosticVMOptions',
  '-XX:-BytecodeVerificationRemote',
];

const modified = (path) => statSync(path, { throwIfNoEntry: false })?.mtimeMs ?? 0;

function lastEdit(folder) {
  const sources = readdirSync(join(folder, 'src'), { recursive: true }).map((name) => join('src', name));
  return Math.max(...['pom.xml', ...sources].map((name) => modified(join(folder, name))));
}

/** Gives `interop/<project>/target/app.jar`, built first if it is missing or older than its sources. */
export async function buildJar(project) {
  const folder = join(interop, project);
  const jar = join(folder, 'target/app.jar');
  if (modified(jar) > lastEdit(folder)) return jar;
  const args = ['--batch-mode', '--quiet', '-Dmaven.test.skip=true', 'clean', 'package'];
  const env = { MAVEN_OPTS: QUICK_START.join(' '), ...process.env };
  try {
    await promisify(execFile)('mvn', args, { cwd: folder, env, maxBuffer: Infinity });
  } catch (error) {
    const advice = error.code === 'ENOENT' ? 'Install Maven and JDK 17.' : error.stdout;
    throw new Error(`Cannot build interop/${project}. ${advice}`, { cause: error });
  }
  return jar;
}

/** The arguments of `java` that run a Spring Boot jar on a loopback port. */
export function javaArguments(jar, { port, properties = {}, jvmOptions = [] }) {
  const all = { 'server.address': '127.0.0.1', 'server.port': port, ...properties };
  return [...jvmOptions, '-jar', jar, ...Object.entries(all).map(([key, value]) => `--${key}=${value}`)];
}

/** Starts a jar. `ready` resolves once its log matches `readyLine`, and rejects with the log if it never does. */
export function launchJar(jar, { cwd, readyLine = /Started \w+ in [\d.]+ seconds/, ...options }) {
  const child = spawn('java', javaArguments(jar, options), { cwd, stdio: ['ignore', 'pipe', 'pipe'] });
  const closed = once(child, 'close').catch(() => {});
  let log = '';

  const ready = new Promise((resolve, reject) => {
    const fail = (reason) => reject(new Error(`${jar} ${reason}. Its log:\n${log}`));
    const timer = setTimeout(() => fail(`was not ready after ${START_LIMIT} ms`), START_LIMIT).unref();
    let started = false;
    const collect = (text) => {
      log += text;
      if (started || !readyLine.test(log)) return;
      started = true;
      clearTimeout(timer);
      resolve();
    };
    child.stdout.setEncoding('utf8').on('data', collect);
    child.stderr.setEncoding('utf8').on('data', collect);
    child.on('error', (error) => fail(`cannot be started: ${error.message}`));
    child.on('close', (status) => fail(`ended with status ${status}`));
  });

  async function stop(signal = 'SIGTERM') {
    child.kill(signal);
    await closed;
  }

  return { ready, stop, log: () => log };
}

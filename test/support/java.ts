import { onCleanup, tempFolder } from './cleanup.js';
import { freePort } from './http.js';
import { buildJar, launchJar, QUICK_START } from './jvm.js';

/**
 * Builds `interop/<project>` if need be, and runs it on a loopback port until the test ends.
 * `properties` become `--key=value` arguments, and `files` are laid in its working folder.
 * `stop()` lets it shut down in order; `stop('SIGKILL')` does not.
 */
export async function startJava(project, { port, files, jvmOptions = [], ...options } = {}) {
  const jar = await buildJar(project);
  port ??= await freePort();
  const folder = tempFolder(files);
  const jvm = launchJar(jar, { cwd: folder, port, jvmOptions: [...QUICK_START, ...jvmOptions], ...options });
  onCleanup(() => jvm.stop('SIGKILL'));
  await jvm.ready;
  return { url: `http://127.0.0.1:${port}`, port, folder, stop: jvm.stop, log: jvm.log };
}

// The portal beside Swagger UI and Scalar, on one large document. docs/performance.md explains the method.
import { readFileSync } from 'node:fs';
import { basename, join } from 'node:path';
import { parseArgs } from 'node:util';
import { gzipSync } from 'node:zlib';
import { prepare } from '../scripts/prepare.js';
import { findProgram, installLine } from '../test/support/programs.js';
import { routeTo, configFor } from './contenders.js';
import { listServices, serveDocument } from './documents.js';
import { describeMachine } from './machine.js';
import { longestTasks, openWindow } from './portal-tasks.js';
import { atLeast, atMost, formatRows } from './report.js';
import { figures, interleave, ratios } from './rounds.js';
import { serveScalar } from './scalar/server.js';
import { onScopeEnd, scoped } from './scope.js';
import { freePort, launch } from './servers.js';

const usage = `Usage: npm run bench:portal -- [FILE] [--rounds N] [--filter WORDS]
  FILE      a Swagger or OpenAPI document (default: Kubernetes', from the folder in GATEFOLD_CORPUS)
  --rounds  how often each figure is taken (default: 5)
  --filter  typed into the filter, whose first match is opened (default: "post deployments", or "post" with a FILE)`;

const command = join(import.meta.dirname, '../dist/cli/main.js');

/**
 * `list` matches an entry of the list. Folded, Swagger UI renders its tags and not one operation.
 * The portal lists from a table of contents, and shows its Authorize button once it has the whole document.
 */
const pages = {
  portal: { path: '/doc.html#/api', list: '.menu a[href*="/operation/"]' },
  whole: { path: '/doc.html#/api', list: '.top-bar .icon-key' },
  swaggerUi: { path: '/swagger-ui/index.html', list: '.opblock-summary' },
  folded: { path: '/swagger-ui/index.html', list: '.opblock-tag', options: { docExpansion: 'none' } },
  scalar: { path: '/index.html', list: 'aside .sidebar-heading-type' },
};

function readArguments() {
  const { values, positionals } = parseArgs({
    allowPositionals: true,
    options: { rounds: { type: 'string', default: '5' }, filter: { type: 'string' } },
  });
  const corpus = process.env.GATEFOLD_CORPUS;
  const [file = corpus && join(corpus, 'documents/kube-openapi__kubernetes__large-swagger2.json')] =
    positionals;
  if (!file) throw new Error('Name a document, or set GATEFOLD_CORPUS.');
  if (!/^[1-9]\d*$/.test(values.rounds)) throw new Error('--rounds takes a whole number from 1.');
  if (!findProgram('chromium')) throw new Error(`Chromium is missing. Run: ${installLine('chromium')}`);
  const { filter = positionals.length > 0 ? 'post' : 'post deployments' } = values;
  return { name: basename(file), document: readFileSync(file), rounds: Number(values.rounds), filter };
}

async function startGatewayFor(document) {
  const port = await freePort();
  const gateway = await launch({
    command: [process.execPath, command, 'serve', '--server.address=127.0.0.1', '--port', `${port}`],
    files: { 'application.yml': configFor([routeTo(await serveDocument(() => document))]) },
    port,
    readyPath: '/doc.html',
  });
  const [{ status, error, operations }] = await listServices(gateway, 'refresh=true');
  if (status !== 'up') throw new Error(error);
  return { url: gateway.url, operations };
}

/** Runs in the page before its own scripts. A task that follows a frame runs once that frame is painted. */
function watchFor({ list, options }) {
  let bundle;
  Object.defineProperty(window, 'SwaggerUIBundle', {
    get: () => Object.assign((own) => bundle({ ...own, ...options }), bundle),
    set(value) {
      bundle = value;
    },
  });
  window.usable = new Promise((resolve, reject) => {
    setTimeout(() => reject(new Error(`Nothing matches ${list}`)), 180_000);
    const check = () =>
      document.querySelector(list)
        ? setTimeout(() => resolve(performance.now()))
        : requestAnimationFrame(check);
    requestAnimationFrame(check);
  });
}

/** Opens a page with an empty cache. Gives the ms until its list is usable, and the KB of its own files. */
async function visit(browser, url, { path, ...watched }) {
  const { context, page } = await openWindow(browser);
  const files = [];
  page.on('response', (response) => {
    if (/^http[^?#]*\.(html|js|css|svg)(#|$)/.test(response.url())) files.push(response);
  });
  await page.addInitScript(watchFor, watched);
  await page.goto(url + path, { waitUntil: 'commit' });
  // A locator would load Playwright's own large script into the page that is being timed.
  const millis = await page.evaluate(() => window.usable);
  const bodies = await Promise.all(files.map((response) => response.body()));
  await context.close();
  return { millis, size: bodies.reduce((sum, body) => sum + gzipSync(body).length, 0) / 1000 };
}

async function measure({ name, document, rounds: count, filter }) {
  const { launchChromium } = await import('../test/support/chromium.js');
  const { url, operations } = await startGatewayFor(document);
  const scalar = await serveScalar(await (await fetch(`${url}/_gatefold/document?service=api`)).text());
  const browser = await launchChromium();
  onScopeEnd(() => browser.close());
  const turns = Object.entries(pages).map(([key, page]) => [
    key,
    () => visit(browser, key === 'scalar' ? scalar.url : url, page),
  ]);
  // The first round warms the gateway and the browser, and is not counted.
  const [, ...rounds] = await interleave(count + 1, Object.fromEntries(turns));
  const tasks = await interleave(count, {
    portal: () => longestTasks(browser, url + pages.portal.path, filter),
  });
  const steps = tasks.map((round) => round.portal);
  console.log(`${name}: ${operations} operations. Chromium ${browser.version()}, Scalar ${scalar.version}.`);
  console.log(`Each figure is the median of ${count} round(s), with the lowest and the highest.\n`);
  return [
    ['portal: list usable, ms', figures(rounds, 'portal', 'millis')],
    ['portal: whole document read, ms', figures(rounds, 'whole', 'millis')],
    ['Swagger UI: list usable, ms', figures(rounds, 'swaggerUi', 'millis')],
    ['Swagger UI, tags folded: tags usable, ms', figures(rounds, 'folded', 'millis')],
    ['Scalar: list usable, ms', figures(rounds, 'scalar', 'millis')],
    ['times sooner than Swagger UI', ratios(rounds, 'swaggerUi', 'portal', 'millis'), atLeast(5)],
    ['times sooner than Swagger UI, tags folded', ratios(rounds, 'folded', 'portal', 'millis')],
    ['times sooner than Scalar', ratios(rounds, 'scalar', 'portal', 'millis')],
    ['portal: first load, KB gzipped', figures(rounds, 'portal', 'size'), atMost(60)],
    ['Swagger UI: first load, KB gzipped', figures(rounds, 'swaggerUi', 'size')],
    ['Scalar: first load, KB gzipped', figures(rounds, 'scalar', 'size')],
    ...Object.keys(steps[0]).flatMap((step) => [
      [`longest task, ${step}, ms`, figures(steps, step, 'millis'), atMost(100)],
      ['  of CPU time', figures(steps, step, 'cpuMillis')],
    ]),
  ];
}

let options;
try {
  options = readArguments();
} catch (error) {
  console.error(`${error.message}\n\n${usage}`);
  process.exit(2);
}

prepare();
console.log(describeMachine());
console.log(formatRows(await scoped(() => measure(options))));

import { readFileSync } from 'node:fs';
import { corpusPath, corpusSources, describeCorpus, describeWith } from '../../support/needs.js';
import { serveDocuments } from './set-up.js';

/** Runs in the page: follows every link of the menu, and gives those that did not lead to a whole page. */
async function visitEveryOperation() {
  const all = (selector) => [...document.querySelectorAll(selector)];
  const turn = () => new Promise((resolve) => scheduler.postTask(resolve, { priority: 'user-blocking' }));
  const closed = () => all('.menu [aria-expanded=false], .menu .text-button');
  for (; closed().length > 0; await turn()) closed().forEach((button) => button.click());
  const links = new Set(all('.menu a').map((link) => link.getAttribute('href')));
  const pages = [...links].filter((link) => /^#\/[^/]+\/(operation|webhook)\//.test(link));

  // Layout, and a menu of hundreds of open rows that follows each move, would take much of the time.
  const filter = Object.assign(document.querySelector('.sidebar input'), { value: 'no such operation' });
  filter.dispatchEvent(new Event('input'));
  document.body.hidden = true;
  const failed = [];
  for (const link of pages) {
    history.replaceState(true, '', link);
    dispatchEvent(new HashChangeEvent('hashchange'));
    await turn();
    while (document.querySelector('main .loading')) await new Promise(requestAnimationFrame);
    all('.disclosure-head > [aria-expanded=false]').forEach((button) => button.click());
    await turn();
    while (document.querySelector('.reference [aria-busy]')) await new Promise(requestAnimationFrame);
    const panel = link.includes('/webhook/') || document.querySelector('.operation-panel button');
    if (!document.querySelector('main h1') || !panel) failed.push(link);
  }
  document.body.hidden = false;
  return { operations: pages.filter((link) => link.includes('/operation/')).length, failed };
}

describeCorpus('public documents in the portal', () => {
  describeWith('chromium', 'every operation renders without a console error', () => {
    const sources = process.env.GATEFOLD_CORPUS
      ? corpusSources('documents').filter(({ version }) => version !== 'fragment')
      : [];
    const idOf = (file) => file.toLowerCase().replace(/[^a-z\d]+/g, '-');
    let url, page, errors;

    beforeAll(async () => {
      const documents = sources.map(({ file }) => [idOf(file), readFileSync(corpusPath('documents', file))]);
      const hub = await serveDocuments(Object.fromEntries(documents), {
        properties: { 'gatefold.docs.timeout': '3m' },
      });
      ({ page, errors } = await hub.open());
      url = hub.url;
    }, 240_000);

    test.each(sources)(
      '$file',
      async ({ file, operations }) => {
        await page.goto(`${url}/doc.html#/${idOf(file)}`);
        await page.locator('.service-facts', { hasText: idOf(file) }).waitFor();
        expect(await page.evaluate(visitEveryOperation)).toEqual({
          operations: Number(operations),
          failed: [],
        });
        expect(errors.splice(0)).toEqual([]);
      },
      400_000,
    );
  });
});

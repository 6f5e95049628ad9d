// The longest task on the portal's main thread, for each thing that a reader does.

import { setTimeout as pause } from 'node:timers/promises';

/** A fresh profile. Chromium spends a new window's first second on its own interface, which is no page's time. */
export async function openWindow(browser) {
  const context = await browser.newContext({ viewport: { width: 1440, height: 900 } });
  const page = await context.newPage();
  await pause(1500);
  return { context, page };
}

/** Selectors are plain CSS, because Playwright's own search by role would be the longest task. */
const steps = {
  filtering: async (page, words) => {
    await page.locator('.sidebar input').pressSequentially(words, { delay: 30 });
  },
  'opening an operation': async (page) => {
    const closed = page.locator('.menu-group > [aria-expanded=false]');
    if ((await page.locator('.menu-group > a').count()) === 0) await closed.first().click();
    await page.locator('.menu-group > a').first().click();
    await page.locator('.operation-panel button').first().waitFor();
  },
  'expanding all fields': (page) => clickIfThere(page.locator('.fold-buttons > button')),
  'opening a model': async (page) => {
    await page.locator('.reference .type-name a').first().click();
    await page.locator('main .tag-section').waitFor();
  },
  'going back to the open fields': async (page) => {
    await page.goBack();
    await page.locator('.reference').waitFor();
  },
  'showing the example': (page) => clickIfThere(page.locator('.reference .pills > :nth-child(2)')),
  'showing the TypeScript': (page) => clickIfThere(page.locator('.reference .pills > :nth-child(3)')),
};

async function clickIfThere(locator) {
  if ((await locator.count()) > 0) await locator.first().click();
}

/** Runs in the page. Ends once nothing is waiting to be rendered and the page has been still for a while. */
const untilStill = () =>
  new Promise((resolve) => {
    let timer;
    const end = () => (document.querySelector('main :is([aria-busy], .loading)') ? wait() : resolve());
    function wait() {
      clearTimeout(timer);
      timer = setTimeout(end, 400);
    }
    new MutationObserver(wait).observe(document.body, { childList: true, subtree: true });
    wait();
  });

function longestIn(trace) {
  const events = JSON.parse(trace).traceEvents;
  const threadOf = ({ pid, tid }) => `${pid} ${tid}`;
  const mains = new Set(events.filter(({ args }) => args?.name === 'CrRendererMain').map(threadOf));
  const tasks = events.filter((event) => event.name.endsWith('RunTask') && mains.has(threadOf(event)));
  if (tasks.length === 0) throw new Error("Chromium's trace holds no task of the page");
  const longest = (field) => tasks.reduce((most, task) => Math.max(most, task[field] ?? 0), 0) / 1000;
  return { millis: longest('dur'), cpuMillis: longest('tdur') };
}

/** Gives each step's longest task in ms, by the clock and in CPU time. `words` are typed into the filter. */
export async function longestTasks(browser, url, words) {
  const { context, page } = await openWindow(browser);
  const traced = async (work) => {
    await browser.startTracing(page, { categories: ['toplevel'] });
    await work();
    await page.evaluate(untilStill);
    return longestIn(await browser.stopTracing());
  };
  const results = {
    loading: await traced(async () => {
      await page.goto(url);
      await page.locator('.menu a[href*="/operation/"]').first().waitFor();
    }),
  };
  for (const [name, step] of Object.entries(steps)) results[name] = await traced(() => step(page, words));
  await context.close();
  return results;
}

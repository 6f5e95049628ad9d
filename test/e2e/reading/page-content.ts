import { buildModel } from '../../../src/openapi/model/model.js';
import { expectedOf, lettersOf, missingFrom } from '../../support/written-content.js';

/** Runs in the page: opens every response, media type and row down to a depth, and gives what they show. */
async function readOperation({ hash, depth }) {
  const all = (selector) => [...document.querySelectorAll(`.reference ${selector}`)];
  const frame = () => new Promise((resolve) => requestAnimationFrame(() => setTimeout(resolve)));
  const rowsTo = (row) => (row ? [...rowsTo(row.parentElement.closest('.field')), row] : []);
  const pathOf = (row) =>
    rowsTo(row)
      .filter(({ dataset }) => dataset.kind === 'property' || dataset.kind === 'entry')
      .map((each) => each.querySelector('.field-name').textContent);
  const closed = () => [
    ...all('.disclosure-head > [aria-expanded=false]'),
    ...all('.fields > .text-button'),
    ...all('.field-head > [aria-expanded=false]').filter((button) => {
      const row = button.closest('.field');
      return pathOf(row).length < depth && rowsTo(row).length <= depth + 3;
    }),
  ];
  const shown = { rows: [], texts: [] };
  async function read() {
    for (await frame(); closed().length + all('[aria-busy]').length > 0; await frame())
      closed().forEach((button) => button.click());
    shown.texts.push(document.querySelector('.reference').textContent);
    for (const row of all('.field[data-kind]')) {
      const required = row.querySelector(':scope > .field-head > .required') !== null;
      shown.rows.push({ path: pathOf(row).join('.'), required, text: row.textContent });
    }
  }

  const previous = document.querySelector('.reference');
  location.hash = hash;
  while ([null, previous].includes(document.querySelector('.reference'))) await frame();
  await read();
  const selects = () => all('select[aria-label="Media type"]');
  for (let index = 0; selects().some(({ length }) => length > index); index++) {
    for (const select of selects().filter(({ length }) => length > index)) {
      select.selectedIndex = index;
      select.dispatchEvent(new Event('change', { bubbles: true }));
    }
    await read();
  }
  return shown;
}

/** What the pages of some operations lack. Each text must stand in the row of its own field. */
export async function missingFromPages({ hub, page }, id, document, operations) {
  const served = buildModel((await hub.call(`/_gatefold/document?service=${id}`)).json);
  const missing = [];
  for (const raw of operations) {
    const { key } = served.operations.find(({ extensions }) => extensions['x-place'] === raw.place);
    const { depth, places } = expectedOf(document, raw);
    const hash = `#/${id}/operation/${encodeURIComponent(key)}`;
    const shown = await page.evaluate(readOperation, { hash, depth });
    const whole = shown.texts.map(lettersOf);
    const lacking = missingFrom(places, ({ path }) => {
      const rows = shown.rows.filter((row) => row.path === path.join('.'));
      return { rows, letters: path.length === 0 ? whole : rows.map(({ text }) => lettersOf(text)) };
    });
    missing.push(...lacking.map((what) => `${key} lacks ${what}`));
  }
  return missing;
}

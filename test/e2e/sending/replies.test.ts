import { randomBytes } from 'node:crypto';
import { once } from 'node:events';
import { describeWith } from '../../support/needs.js';
import { until } from '../../support/until.js';
import {
  answering,
  answeringJson,
  contentOf,
  documentOf,
  downloadBy,
  objectOf,
  serveServices,
  showing,
  string,
} from './set-up.js';

const sheet = Buffer.concat([Buffer.from('PK\x03\x04'), randomBytes(5000)]);
const gbk = Buffer.from('b1a8b1ed', 'hex');
const large = JSON.stringify(
  Array.from({ length: 250_000 }, (_, id) => ({ id, name: `the name of item ${id}` })),
);
const bad = `"'><img src=x onerror=alert(1)><script>alert(1)</script>`;
const streams = [];

const answers = {
  '/items': answeringJson({ items: [{ sku: 'a' }, { sku: 'b' }] }),
  '/sheet': answering(
    {
      'content-type': 'application/vnd.ms-excel',
      'content-disposition': `attachment; filename*=UTF-8''%E6%8A%A5%E8%A1%A8.xls`,
    },
    sheet,
  ),
  '/gbk': answering({ 'content-type': 'text/plain;charset=GBK' }, gbk),
  '/large': answeringJson(large),
  '/events': (response) => {
    response.writeHead(200, { 'content-type': 'text/event-stream' }).flushHeaders();
    streams.push(response);
  },
  '/broken': (response) => {
    response.writeHead(200, { 'content-type': 'text/plain' }).write('so far');
    streams.push(response);
  },
  '/bad/json': answering(
    { 'content-type': 'application/json', 'x-note': bad },
    JSON.stringify({ [bad]: bad }),
  ),
  '/bad/html': answering({ 'content-type': 'text/html' }, bad, 500),
  '/bad/events': answering(
    { 'content-type': 'text/event-stream' },
    `event: ${bad}\nid: ${bad}\ndata: ${bad}\n\n`,
  ),
  '/bad/file': answering(
    {
      'content-type': `x/${bad}`,
      'content-disposition': 'attachment; filename="<img src=x onerror=alert(1)>"',
    },
    bad,
  ),
  '/bad/svg': answering(
    { 'content-type': 'image/svg+xml' },
    '<svg xmlns="http://www.w3.org/2000/svg" width="9" height="9" onload="alert(1)"><script>alert(1)</script></svg>',
  ),
};

const item = objectOf({ sku: { ...string, description: 'The stock-keeping unit' } });
const schema = objectOf({ items: { type: 'array', items: item }, [bad]: { ...string, description: bad } });
const operation = {
  parameters: [{ name: 'sid', in: 'cookie', schema: string }],
  responses: { 200: { description: 'Fine', ...contentOf('application/json', schema) } },
};

describeWith('chromium', 'the reply', () => {
  let hub;
  beforeAll(async () => {
    const paths = Object.fromEntries(Object.keys(answers).map((path) => [path, { get: operation }]));
    hub = await serveServices({ shop: documentOf(paths) }, { answers });
  });

  test('shows status, time, size and headers, and the body described, folded or raw', async () => {
    const { reply, send } = await hub.open('shop', 'GET /items');
    await send();
    await showing(reply, '"sku": "b"');
    expect(await reply.locator('.reply-status').innerText()).toMatch(/^200\s+Fine\s+[\d.]+ m?s\s+35 B/);
    expect(await reply.getByText('The stock-keeping unit').count()).toBe(1);
    await reply.getByRole('button', { name: 'Fold' }).nth(1).click();
    await showing(reply, '"items": [ … ]');
    await reply.getByRole('tab', { name: 'Raw' }).click();
    await showing(reply, '{"items":[{"sku":"a"},{"sku":"b"}]}');
    await reply.getByRole('tab', { name: 'Headers' }).click();
    await showing(reply, 'application/json');
  });

  test('saves the original bytes under the decoded name, whatever the document promised', async () => {
    const { page, reply, click, send, visit } = await hub.open('shop', 'GET /sheet');
    await send();
    expect(await downloadBy(page, () => click('Save the file'))).toEqual({ name: '报表.xls', bytes: sheet });

    await visit('shop', 'GET /gbk');
    await send();
    await showing(reply, '报表');
    expect(await downloadBy(page, () => click('Download'))).toEqual({ name: 'gbk.txt', bytes: gbk });
  });

  test.each([
    ['directly', ''],
    ['by the relay', 'abc'],
  ])('shows events as they come %s, and Stop ends the call at the service', async (_way, cookie) => {
    const { reply, field, click, send } = await hub.open('shop', 'GET /events');
    await field('sid').fill(cookie);
    await send();
    const stream = streams.at(-1);
    const event = Buffer.from('event: tick\ndata: 第一\n\n');
    stream.write(event.subarray(0, -4));
    await showing(reply, `${event.length - 4} B`);
    stream.write(event.subarray(-4));
    await showing(reply.getByRole('log'), '第一');
    stream.write('data: second\n\n');
    await showing(reply.getByRole('log'), 'second');

    await Promise.all([once(stream, 'close'), click('Stop')]);
    await showing(reply, 'Stopped');
    expect(await reply.locator('.event').count()).toBe(2);
  });

  test('renders only the start of a 10 MB body, and saves all of it', async () => {
    const { page, reply, click, send } = await hub.open('shop', 'GET /large');
    await send();
    await showing(reply, `Showing the first 512.0 kB of ${(large.length / 1e6).toFixed(1)} MB.`);
    await showing(reply, '"name": "the name of item 0"');
    expect(large.length).toBeGreaterThan(10_000_000);
    expect(await reply.locator('*').count()).toBeLessThan(3000);
    await reply.getByRole('tab', { name: 'Raw' }).click();
    expect((await reply.textContent()).length).toBeLessThan(50_000);
    const { bytes } = await downloadBy(page, () => click('Save all of it'));
    expect(bytes.equals(Buffer.from(large))).toBe(true);
  });

  test('keeps what came before a connection broke, and says so', async () => {
    const { reply, send } = await hub.open('shop', 'GET /broken');
    await send();
    await showing(reply, 'so far');
    streams.at(-1).destroy();
    await showing(reply, 'The connection broke');
    expect(await reply.getByText('so far').count()).toBe(1);
  });

  test("runs no script from a reply, even without the page's policy", async () => {
    const { page, reply, dialog, click, send, visit, errors } = await hub.open('shop', 'GET /bad/json', {
      bypassCSP: true,
    });
    page.on('dialog', (box) => errors.push(`A script opened "${box.message()}"`) && box.dismiss());
    async function expectText(within) {
      await showing(within, '<img src=x onerror=alert(1)>');
      expect(await page.locator('main img, main script, main iframe').count()).toBe(0);
    }

    await send();
    for (const name of ['Body', 'Raw', 'Headers']) {
      await reply.getByRole('tab', { name }).click();
      await expectText(reply);
    }
    await click('Take a token');
    await expectText(dialog);
    await click('Close', dialog);
    for (const kind of ['html', 'events', 'file']) {
      await visit('shop', `GET /bad/${kind}`);
      await send();
      await expectText(reply);
    }

    await visit('shop', 'GET /bad/svg');
    await send();
    const picture = reply.getByRole('img');
    await until(async () => (await picture.evaluate((image) => image.naturalWidth)) === 9);
    expect(await picture.getAttribute('src')).toMatch(/^data:/);
    expect(errors).toEqual([]);
  });
});

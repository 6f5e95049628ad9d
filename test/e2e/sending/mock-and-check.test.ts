import { describeWith } from '../../support/needs.js';
import {
  answering,
  answeringJson,
  contentOf,
  documentOf,
  objectOf,
  serveServices,
  showing,
  string,
} from './set-up.js';

const order = { ...objectOf({ id: { type: 'integer' }, total: { type: 'number' } }), required: ['total'] };
const ajaxResult = { type: 'object', additionalProperties: { type: 'object' } };
const returningOrder = {
  get: { responses: { 200: { description: 'Fine', ...contentOf('application/json', order) } } },
};
const examples = { tea: { value: { token: 'mock-tea' } }, '咖啡, 大杯': { value: { token: 'mock-coffee' } } };
const responses = {
  200: { description: 'Fine', ...contentOf('application/json', objectOf({ token: string }), { examples }) },
  404: { description: 'No such drink' },
};

const answers = {
  '/true': answeringJson({ id: 7, total: 1.5 }),
  '/false': answeringJson({ id: '7', coupon: 'X' }),
  '/wrapped': answeringJson({ code: 0, msg: 'ok', data: { total: 1 } }),
  '/refused': answeringJson({ code: 401, msg: 'Sign in' }),
  '/ajax': answeringJson({ code: 200, msg: 'ok', data: { id: 7 } }),
  '/teapot': answering({}, 'short and stout', 418),
  '/long': answeringJson(`{"total": 1, ${' '.repeat(600_000)} "id": "7"}`),
  '/down': (response) => response.destroy(),
};
const shop = documentOf({
  ...Object.fromEntries(Object.keys(answers).map((path) => [path, returningOrder])),
  '/down': { get: { responses } },
  '/ajax': {
    get: { responses: { 200: { description: 'Fine', ...contentOf('application/json', ajaxResult) } } },
  },
});

describeWith('chromium', 'a reply and its document', () => {
  let hub, portal;
  beforeAll(async () => {
    hub = await serveServices({ shop }, { answers });
    portal = await hub.open('shop', 'GET /down');
  });

  test.each([
    ['/true', ['Fields and types agree with the document']],
    [
      '/false',
      [
        '3 differences',
        'id The document says integer, but it was string',
        'coupon The document does not',
        'total The document calls',
      ],
    ],
    ['/wrapped', ['1 difference', 'wrapped in {code, data, msg}']],
    ['/refused', ['The body says that the call failed']],
    ['/ajax', ['No field was compared']],
    ['/teapot', ['418 The document does not list this status']],
    ['/long', ['id The document says integer']],
  ])('the reply of %s is compared with it', async (path, texts) => {
    await portal.visit('shop', `GET ${path}`);
    await portal.send();
    for (const text of texts) await showing(portal.reply, text);
  });

  test('the mock is offered when the service fails, and answers as chosen without calling it', async () => {
    const { page, form, reply, click, send, visit, errors } = portal;
    await visit('shop', 'GET /down');
    await send();
    await click('Use the mock');
    expect(await reply.locator('.reply-check').count()).toBe(0);
    const count = hub.received.length;
    for (const [label, text] of [
      ['Usual reply', 'mock-tea'],
      ['200 咖啡, 大杯', 'mock-coffee'],
      ['404', 'No such drink'],
    ]) {
      await form.getByLabel('The mock’s reply').selectOption({ label });
      await click('Send to the mock');
      await showing(reply, text);
      await showing(reply, /^Mock$/);
      expect(await reply.getByRole('button', { name: 'Take a token' }).count()).toBe(0);
    }
    await form.getByRole('tab', { name: 'curl' }).click();
    await showing(form, `curl '${hub.url}/_gatefold/mock/shop/down'`);
    expect(hub.received).toHaveLength(count);

    await visit('shop', 'GET /true');
    await page.getByRole('switch', { name: 'Mock' }).uncheck();
    expect((await send()).url).toBe('/true');
    expect(errors).toEqual([]);
  });
});

import { seriousViolations } from '../../support/accessibility.js';
import { describeWith } from '../../support/needs.js';
import {
  answering,
  answeringJson,
  binary,
  contentOf,
  documentOf,
  objectOf,
  serveServices,
  showing,
  string,
} from './set-up.js';

const parameters = [
  { name: 'tags', in: 'query', required: true, schema: { type: 'array', items: string } },
  { name: 'open', in: 'query', schema: { type: 'boolean' } },
  { name: 'sid', in: 'cookie', schema: string },
];
const flow = { authorizationUrl: '/authorize', tokenUrl: '/token', scopes: {} };
const document = documentOf(
  {
    '/scans': {
      post: {
        parameters,
        requestBody: contentOf(
          'multipart/form-data',
          objectOf({ scan: binary, meta: objectOf({ a: string }) }),
        ),
        responses: {
          200: {
            description: 'Fine',
            ...contentOf('application/json', objectOf({ token: { ...string, description: 'Yours' } })),
          },
        },
      },
    },
    '/events': {
      post: { requestBody: contentOf('application/json', objectOf({ a: string, b: { type: 'integer' } })) },
    },
  },
  {
    security: [{ login: [] }],
    components: {
      securitySchemes: { login: { type: 'oauth2', flows: { authorizationCode: flow, password: flow } } },
    },
  },
);
const answers = {
  '/scans': answeringJson({ token: 'abc', nested: [{ a: 1, b: null }] }),
  '/events': answering({ 'content-type': 'text/event-stream' }, 'id: 1\ndata: a\n\n'),
};

describeWith('chromium', 'sending a request', () => {
  let hub;
  beforeAll(async () => {
    hub = await serveServices({ shop: document }, { answers });
  });

  test.each([
    ['light', 1440],
    ['dark', 360],
  ])(
    'has no serious axe-core violation and no sideways scrolling in the %s theme at %d pixels',
    async (colorScheme, width) => {
      const options = { colorScheme, reducedMotion: 'reduce', viewport: { width, height: 900 } };
      const { page, reply, dialog, field, click, send, visit } = await hub.open(
        'shop',
        'POST /scans',
        options,
      );
      const found = [];
      async function check(landmark) {
        await landmark.first().waitFor();
        found.push(...(await seriousViolations(page)));
        const overflowing = (boxes) =>
          boxes.filter((box) => box.scrollWidth > box.clientWidth).map((box) => box.className);
        found.push(
          ...(await page.locator('main, .try .card, .dialog-body, .dialog-foot').evaluateAll(overflowing)),
        );
      }

      await field('scan').setInputFiles({ name: 'a.png', mimeType: 'image/png', buffer: Buffer.from('a') });
      await click('Add a header or parameter');
      await click('Send');
      await send('Send anyway');
      await click('Send');
      await check(reply.getByText('Yours'));
      await click('Take a token');
      await check(dialog);
      await click('Use this token');
      await click('Authorize');
      await click('Add a default header or parameter');
      await check(dialog);
      await click('Done');

      await visit('shop', 'POST /events');
      await field('Request body').waitFor();
      await send();
      await check(reply.getByRole('log'));
      await page.goto(`${hub.url}/doc.html#/shop/requests`);
      await showing(page.getByRole('main'), '/shop/events');
      await check(page.getByRole('main'));
      expect(found).toEqual([]);
    },
    180_000,
  );
});

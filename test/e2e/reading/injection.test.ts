import { describeWith } from '../../support/needs.js';
import { documentOf, json, ref, serveDocuments, sidebar } from './set-up.js';

const used = [];

/** Text that runs a script if it is ever read as HTML, and says which field it stands in. */
function bad(field) {
  used.push(field);
  return `[${field}]"'><img src=x onerror=alert(1)><svg onload=alert(1)>`;
}

const badUrl = 'javascript:alert(1)';
const badMarkdown = (field) =>
  [
    `${bad(field)} <script>alert(1)</script> [a](${badUrl}) <a href=" ${badUrl}" onclick="alert(1)">b</a>`,
    '<iframe srcdoc="<script>alert(1)</script>"></iframe><form action="/x"><input autofocus onfocus=alert(1)></form>',
    '<style>*{display:none}</style><div style="position:fixed" class="scrim" id="portal">c</div><base href="/x/">',
    '![d](/evil/pixel.png) [e](data:text/html,x) <math><mtext><table><mglyph><style><img src=x onerror=alert(1)>',
  ].join('\n\n');
const link = (field) => ({ url: badUrl, description: bad(field) });

const [tag, model, scheme, scope] = ['tag', 'model', 'scheme', 'scope'].map(bad);
const operation = {
  tags: [tag],
  summary: bad('summary'),
  operationId: bad('operationId'),
  description: badMarkdown('description'),
  'x-author': bad('author'),
  externalDocs: link('operation docs'),
  security: [{ [scheme]: [scope] }],
  parameters: [
    {
      in: 'query',
      name: bad('parameter'),
      description: badMarkdown('parameter description'),
      example: bad('parameter example'),
      schema: { type: 'string', format: bad('format'), pattern: bad('pattern'), default: bad('default') },
    },
  ],
  requestBody: {
    description: badMarkdown('body description'),
    content: {
      'application/json': {
        schema: ref(model),
        examples: {
          one: {
            summary: bad('example summary'),
            description: badMarkdown('example text'),
            value: { a: bad('example') },
          },
          [bad('example name')]: { value: 1 },
        },
      },
      [bad('media type')]: {},
    },
  },
  responses: {
    [bad('status')]: {
      description: badMarkdown('response description'),
      headers: { [bad('header')]: { description: badMarkdown('header description'), schema: {} } },
      links: { [bad('link')]: { description: badMarkdown('link description') } },
      ...json(ref(bad('missing model'))),
    },
  },
  callbacks: { [bad('callback')]: { [bad('expression')]: { post: { summary: bad('callback summary') } } } },
};

const evil = documentOf(
  { [`/${bad('path')}`]: { post: operation } },
  {},
  {
    openapi: '3.1.0',
    info: {
      title: bad('title'),
      version: bad('version'),
      summary: bad('info summary'),
      description: badMarkdown('info description'),
      termsOfService: `${badUrl}//${bad('terms')}`,
      contact: { name: bad('contact'), url: badUrl, email: bad('email') },
      license: { name: bad('license'), url: badUrl },
    },
    externalDocs: link('docs'),
    tags: [
      {
        name: tag,
        description: badMarkdown('tag description'),
        'x-author': bad('tag author'),
        externalDocs: link('tag docs'),
      },
    ],
    'x-tagGroups': [{ name: bad('tag group'), tags: [tag] }],
    'x-openapi': {
      'x-markdownFiles': [
        { name: bad('section'), children: [{ title: bad('guide'), content: badMarkdown('guide text') }] },
      ],
    },
    webhooks: { [bad('webhook')]: { post: {} } },
    components: {
      securitySchemes: {
        [scheme]: {
          type: 'apiKey',
          in: 'query',
          name: bad('key name'),
          description: badMarkdown('scheme text'),
        },
      },
      schemas: {
        [model]: {
          title: bad('model title'),
          description: badMarkdown('model description'),
          properties: {
            [bad('property')]: { enum: [bad('enum')], description: badMarkdown('property description') },
            choice: {
              discriminator: { propertyName: bad('discriminator') },
              oneOf: [
                { title: bad('branch'), type: 'string', examples: [bad('schema example')] },
                { type: 'integer' },
              ],
            },
          },
        },
      },
    },
  },
);

/** Whatever in the page could run, load, submit or restyle something. */
function findHazards() {
  const isHazard = (element) =>
    element.matches(
      'script, style, iframe, base, math, .markdown :is(form, input, img, svg, [style], [id], [class])',
    ) ||
    element.matches('img:not(.brand img), svg:not(.icon)') ||
    element.getAttributeNames().some((name) => name.startsWith('on')) ||
    (element.matches('a[href]') && !/^(https?|mailto):$/.test(element.protocol));
  return [...document.body.querySelectorAll('*')]
    .filter(isHazard)
    .map(({ outerHTML }) => outerHTML.slice(0, 200));
}

describeWith('chromium', 'untrusted text in the portal', () => {
  test('stays text in every field that is displayed, even with the Content-Security-Policy off', async () => {
    const properties = { 'gatefold.docs.services.evil.name': bad('service name') };
    const hub = await serveDocuments({ evil }, { properties });
    const { page, errors } = await hub.open('', { bypassCSP: true });
    const events = [];
    page.on('dialog', (dialog) => events.push(dialog.type()) && dialog.dismiss());
    page.on('request', (request) => !request.url().includes('/_gatefold/') && events.push(request.url()));

    let shown = '';
    async function inspect(landmark) {
      await page.locator(landmark).first().waitFor();
      await page.waitForFunction(() => !document.querySelector('.markdown.plain')?.textContent.includes('<'));
      expect(await page.evaluate(findHazards)).toEqual([]);
      shown += await page.locator('body').textContent();
    }
    const follow = (name) => sidebar(page).getByRole('link', { name }).click();

    await inspect('.service-card');
    await page.locator('.service-card').click();
    await inspect('.service-facts');
    await follow('[guide]');
    await inspect('.prose');
    await follow('[webhook]');
    await inspect('.page.reference');
    await follow('Models');
    await inspect('h1:text-is("Models")');
    await page.getByRole('main').getByRole('link', { name: '[model]' }).click();
    await inspect('.content-view');
    await follow('[summary]');
    await page.getByRole('button', { name: '[callback]' }).click();
    await inspect('.operation-panel button[type=submit]');
    for (const name of ['Example', 'TypeScript']) {
      await page.locator('.reference').getByRole('tab', { name }).first().click();
      await inspect('.reference .code');
    }
    await page.getByRole('button', { name: 'Authorize' }).first().click();
    await inspect('dialog');
    await page.keyboard.press('Control+k');
    await page.getByRole('combobox', { name: 'Search' }).fill('<img');
    await inspect('#results mark');
    await page.goto(`${hub.url}/doc.html#/${encodeURIComponent(bad('address'))}`);
    await inspect('h2:text-is("Not found")');

    expect(used.filter((field) => !shown.includes(`[${field}]`))).toEqual([]);
    expect([...events, ...errors]).toEqual([]);
  });
});

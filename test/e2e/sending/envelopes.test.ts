import { describeWith } from '../../support/needs.js';
import { answeringJson, documentOf, serveServices, showing } from './set-up.js';

const shop = documentOf(
  { '/login': { post: { responses: { 200: { description: 'Signed in' } } } }, '/items': { get: {} } },
  { security: [{ jwt: [] }], components: { securitySchemes: { jwt: { type: 'http', scheme: 'bearer' } } } },
);

describeWith('chromium', 'a failure that comes with HTTP 200', () => {
  test.each([
    ['in a usual envelope', {}, (code, data) => ({ code, msg: 'Answer', data }), [200, 401]],
    [
      "in the team's own",
      { 'gatefold.docs.envelope': { code: 'meta.rc', success: [7] } },
      (rc, data) => ({ meta: { rc }, data }),
      [7, 0],
    ],
  ])('%s is shown as one, and does not replace the token', async (_, config, bodyOf, [good, bad]) => {
    const answers = { '/login': answeringJson(bodyOf(good, 'good-token')) };
    const hub = await serveServices({ shop }, { answers, config });
    const { dialog, click, send, visit, reply } = await hub.open('shop', 'POST /login');
    await send();
    await showing(reply.locator('.reply-verdict .success').last(), `code ${good}`);
    await click('Take a token');
    await dialog.getByRole('radio', { name: 'data' }).check();
    await click('Use this token');

    answers['/login'] = answeringJson(bodyOf(bad, 'Wrong password'));
    await send();
    await showing(reply.locator('.reply-verdict .danger'), `code ${bad}`);
    expect(await reply.locator('.reply-verdict .success').count()).toBe(0);
    expect(await reply.locator('.reply-verdict').innerText()).not.toContain('Signed in');
    await visit('shop', 'GET /items');
    expect((await send()).headers.authorization).toBe('Bearer good-token');
  });
});

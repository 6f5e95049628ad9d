import { json } from 'node:stream/consumers';
import { serve } from '../../support/http.js';
import { until } from '../../support/until.js';

/** Answers with each of `statuses` in turn, and then with 204. A status of 'silence' is no answer. */
export async function serveReceiver(...statuses) {
  const posts = [];
  const { url } = await serve(async (request, response) => {
    posts.push({ url: request.url, headers: request.headers, body: await json(request) });
    const status = statuses.shift() ?? 204;
    if (status !== 'silence') response.writeHead(status, { location: '/elsewhere' }).end();
  });
  // Posts go in order, so that of the last version shows that no repeat of an earlier one is to come.
  async function versionsUpTo(last) {
    await until(() => posts.some(({ body }) => body.version === last));
    return posts.map(({ body }) => body.version);
  }
  return { url: `${url}/hook?key=s3cret`, posts, versionsUpTo };
}

export const posting = ({ url }, more) => ({
  webhook: { url, 'retry-delay': '10ms', timeout: '60s', ...more },
});

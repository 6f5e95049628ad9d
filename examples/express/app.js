import { createHash, timingSafeEqual } from 'node:crypto';
import express from 'express';
import { createHub } from 'gatefold';

const { GATEWAY_URL = 'http://localhost:8080', DOCS_PASSWORD, PORT = 3000 } = process.env;
if (!DOCS_PASSWORD) throw new Error('Set DOCS_PASSWORD to the password of the user "team".');

const digest = (text = '') => createHash('sha256').update(text).digest();
const expected = digest(`Basic ${Buffer.from(`team:${DOCS_PASSWORD}`).toString('base64')}`);

/** Stands for whatever login the app already has. */
function requireLogin(request, response, next) {
  if (timingSafeEqual(digest(request.headers.authorization), expected)) return next();
  response.set('WWW-Authenticate', 'Basic realm="Back office"').sendStatus(401);
}

const app = express();
app.use(express.json());
app.get('/', (request, response) => response.send('<a href="/docs">API documentation</a>'));
app.use('/docs', requireLogin, await createHub({ properties: { 'gatefold.hub.gateway': GATEWAY_URL } }));

const server = app.listen(PORT, '127.0.0.1', () => {
  console.log(`Open http://127.0.0.1:${server.address().port}/docs`);
});

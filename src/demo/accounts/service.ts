import { randomBytes } from 'node:crypto';
import express, { type Express } from 'express';
import { answerErrors, Refusal } from '../refusal.js';
import { avatarOf } from './avatar.js';
import { document, STANDING_TOKEN } from './document.js';
import { Credentials, ProfileChanges } from './schemas.js';
import { ticketRoutes } from './tickets.js';

const TOKEN_SECONDS = 3600;

/** OpenAPI 3.0, with the private server address that springdoc writes by default. */
export function accountsService(): Express {
  const profile = { username: 'reader', displayName: 'Demo Reader', language: 'en', newsletter: false };
  const expiries = new Map([[STANDING_TOKEN, Infinity]]);
  const app = express().use(express.json());

  app.get('/v3/api-docs', (request, response) => {
    const servers = [{ url: `http://${request.host}`, description: 'Generated server url' }];
    response.json({ ...document, servers });
  });

  app.post('/login', (request, response) => {
    const { username, password } = Credentials.parse(request.body);
    if (username !== profile.username || password !== 'open-sesame') {
      throw new Refusal(401, 'The name or the password is wrong.');
    }
    const token = randomBytes(24).toString('base64url');
    expiries.set(token, Date.now() + TOKEN_SECONDS * 1000);
    response.json({ token, expiresIn: TOKEN_SECONDS });
  });

  app.get('/avatars/:username', (request, response) => {
    response.type('png').send(avatarOf(request.params.username));
  });

  app.use(['/me', '/tickets', '/attachments'], (request, response, next) => {
    const token = /^Bearer (.+)$/i.exec(request.get('authorization') ?? '')?.[1] ?? '';
    if (Date.now() < (expiries.get(token) ?? 0)) return next();
    response.set('www-authenticate', 'Bearer');
    throw new Refusal(401, `Send a bearer token: the one from /login, or "${STANDING_TOKEN}".`);
  });

  app.get('/me', (_request, response) => response.json(profile));

  app.patch('/me', (request, response) => {
    response.json(Object.assign(profile, ProfileChanges.parse(request.body)));
  });

  app.use(ticketRoutes());

  return app.use(answerErrors((response, status, message) => response.status(status).json({ message })));
}

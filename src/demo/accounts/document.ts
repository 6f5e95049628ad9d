import { z } from 'zod';
import { json, parameters, ref, reply } from '../openapi.js';
import { schemas } from './schemas.js';

/** Accepted beside the tokens of a login, so that an exported collection runs as it is. */
export const STANDING_TOKEN = 'demo-token';

const binary = { schema: { type: 'string', format: 'binary' } };

const invalid = reply('A value is missing or not allowed.', 'Error');
const unauthorized = reply('The token is missing, unknown or expired.', 'Error');

const paths = {
  '/login': {
    post: {
      tags: ['Sign-in'],
      operationId: 'login',
      summary: 'Log in',
      description: 'Trades a name and a password for a bearer token. Use `reader` and `open-sesame`.',
      security: [],
      requestBody: { required: true, content: json('Credentials') },
      responses: {
        200: reply('A token for the other operations.', 'Session'),
        400: invalid,
        401: reply('The name or the password is wrong.', 'Error'),
      },
    },
  },
  '/me': {
    get: {
      tags: ['Profile'],
      operationId: 'getProfile',
      summary: 'Get my profile',
      description: 'Needs a token. Send it once without one to see the refusal.',
      responses: { 200: reply("The token's owner.", 'Profile'), 401: unauthorized },
    },
    patch: {
      tags: ['Profile'],
      operationId: 'changeProfile',
      summary: 'Change my profile',
      requestBody: { required: true, content: json('ProfileChanges') },
      responses: { 200: reply('The profile as it is now.', 'Profile'), 400: invalid, 401: unauthorized },
    },
  },
  '/avatars/{username}': {
    get: {
      tags: ['Profile'],
      operationId: 'getAvatar',
      summary: 'Get an avatar',
      description: 'Each name has a pattern of its own. Try yours.',
      security: [],
      parameters: parameters('path', {
        username: z.string().meta({ description: 'Any name.', example: 'reader' }),
      }),
      responses: { 200: { description: 'An image of 160 × 160 pixels.', content: { 'image/png': binary } } },
    },
  },
  '/tickets': {
    get: {
      tags: ['Support'],
      operationId: 'listTickets',
      summary: 'List my tickets',
      responses: {
        200: {
          description: 'Oldest first.',
          content: { 'application/json': { schema: { type: 'array', items: ref('Ticket') } } },
        },
        401: unauthorized,
      },
    },
    post: {
      tags: ['Support'],
      operationId: 'openTicket',
      summary: 'Open a ticket with files',
      description: 'Uploads any number of files. Each can then be downloaded by its id.',
      requestBody: { required: true, content: { 'multipart/form-data': { schema: ref('NewTicket') } } },
      responses: {
        201: reply('The ticket, with an id for each file.', 'Ticket'),
        400: invalid,
        401: unauthorized,
        413: reply('The files are too large.', 'Error'),
      },
    },
  },
  '/attachments/{id}': {
    get: {
      tags: ['Support'],
      operationId: 'downloadAttachment',
      summary: 'Download a file',
      description: 'Gives the bytes that were uploaded, under their own name.',
      parameters: parameters('path', {
        id: z.int().meta({ description: "From a ticket's `attachments`.", example: 1 }),
      }),
      responses: {
        200: {
          description: 'The file.',
          headers: { 'Content-Disposition': { description: "The file's name.", schema: { type: 'string' } } },
          content: { 'application/octet-stream': binary },
        },
        401: unauthorized,
        404: reply('No file has this id.', 'Error'),
      },
    },
  },
};

export const document = {
  openapi: '3.0.3',
  info: {
    title: 'Accounts',
    version: '1.8.2',
    description: [
      "Sign-in, profiles and support tickets for the bookshop's customers.",
      `Most operations need a bearer token. Send **Log in** to get one, or use \`${STANDING_TOKEN}\`.`,
    ].join('\n\n'),
  },
  tags: [
    { name: 'Sign-in', description: 'Where tokens come from.' },
    { name: 'Profile', description: "A customer's name, language and picture." },
    { name: 'Support', description: 'Tickets, with files to upload and download.' },
  ],
  security: [{ bearerAuth: [] }],
  paths,
  components: {
    schemas,
    securitySchemes: {
      bearerAuth: {
        type: 'http',
        scheme: 'bearer',
        description: `The \`token\` from **Log in**, or \`${STANDING_TOKEN}\`.`,
      },
    },
  },
};

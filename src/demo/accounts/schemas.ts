import { z } from 'zod';
import { componentsOf } from '../openapi.js';

const username = z.string().meta({ example: 'reader' });

export const Credentials = z.object({
  username,
  password: z.string().meta({ format: 'password', example: 'open-sesame' }),
});

const Session = z.object({
  token: z.string().describe('Send it as `Authorization: Bearer <token>`.'),
  expiresIn: z.int().meta({ description: 'Seconds until it stops working.', example: 3600 }),
});

const preferences = z.object({
  displayName: z.string().max(40).meta({ description: 'Shown beside reviews.', example: 'Night Reader' }),
  language: z.enum(['en', 'zh', 'de']).meta({ description: "Of the shop's letters.", example: 'en' }),
  newsletter: z.boolean().meta({ description: 'Whether to send the monthly list.', example: true }),
});

const Profile = z.object({ username, ...preferences.shape });

export const ProfileChanges = preferences.partial().describe('A field that is left out keeps its value.');

const upload = z.string().meta({ format: 'binary' });

export const NewTicket = z.object({
  subject: z.string().min(1).describe('The matter, in one line.').meta({ example: 'My parcel arrived wet' }),
  attachments: z.array(upload).optional().describe('Photos or receipts, 5 MB in all.'),
});

const Attachment = z.object({
  id: z.int().meta({ description: 'Use it to download the file.', example: 1 }),
  name: z.string().meta({ example: 'receipt-收据.csv' }),
  type: z.string().meta({ description: 'The media type.', example: 'text/csv' }),
  size: z.int().meta({ description: 'In bytes.', example: 61 }),
});

const Ticket = z.object({
  id: z.int().meta({ example: 1 }),
  subject: z.string().meta({ example: 'I was charged twice' }),
  attachments: z.array(Attachment),
});

const failure = z.object({ message: z.string().describe('What was wrong with this request.') });

export const schemas = componentsOf(
  { Credentials, Session, Profile, ProfileChanges, NewTicket, Ticket, Attachment, Error: failure },
  'openapi-3.0',
);

import express, { type Request, Router } from 'express';
import { Refusal } from '../refusal.js';
import { NewTicket } from './schemas.js';

const RECEIPT = 'title,copies,price\nFrankenstein,1,9.50\nFrankenstein,1,9.50\n';

/** Support tickets, whose attachments can be uploaded and downloaded. */
export function ticketRoutes(): Router {
  const files: File[] = [];
  const tickets: object[] = [];

  function open(subject: string, uploads: File[]): object {
    const attachments = uploads.map((file) => {
      files.push(file);
      return { id: files.length, name: file.name, type: file.type, size: file.size };
    });
    const ticket = { id: tickets.length + 1, subject, attachments };
    tickets.push(ticket);
    return ticket;
  }

  open('I was charged twice', [new File([RECEIPT], 'receipt-收据.csv', { type: 'text/csv' })]);

  const router = Router();

  router.get('/tickets', (_request, response) => response.json(tickets));

  router.post('/tickets', express.raw({ type: 'multipart', limit: '5mb' }), async (request, response) => {
    const form = await readForm(request);
    const { subject } = NewTicket.parse({ subject: form.get('subject') });
    // A file input that was left empty is sent as a part with no file name.
    const uploads = form.getAll('attachments').filter((part) => typeof part !== 'string' && part.name !== '');
    response.status(201).json(open(subject, uploads as File[]));
  });

  router.get('/attachments/:id', async (request, response) => {
    const file = files[Number(request.params.id) - 1];
    if (!file) throw new Refusal(404, `There is no attachment ${request.params.id}.`);
    response.attachment(file.name).type('application/octet-stream');
    response.send(Buffer.from(await file.arrayBuffer()));
  });

  return router;
}

async function readForm(request: Request): Promise<FormData> {
  const headers = { 'content-type': request.get('content-type') ?? '' };
  try {
    return await new Response(request.body as Buffer, { headers }).formData();
  } catch {
    throw new Refusal(400, 'The body must be multipart/form-data.');
  }
}

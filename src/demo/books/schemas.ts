import { genres } from './stock.js';

export const ref = (name: string): object => ({ $ref: `#/components/schemas/${name}` });

export const schemas = {
  NewBook: {
    type: 'object',
    required: ['title', 'author', 'genre', 'price', 'edition'],
    properties: {
      title: { type: 'string', description: 'As on the cover.', minLength: 1, examples: ['Frankenstein'] },
      author: { type: 'string', description: 'Given name first.', minLength: 1, examples: ['Mary Shelley'] },
      genre: ref('Genre'),
      year: {
        type: ['integer', 'null'],
        description: 'Of first publication, or null if it is not known.',
        examples: [1818],
      },
      price: { type: 'number', description: 'In euros, with tax.', exclusiveMinimum: 0, examples: [9.5] },
      edition: ref('Edition'),
    },
  },
  Book: {
    description: 'One edition of a title that the shop sells.',
    allOf: [
      {
        type: 'object',
        required: ['id'],
        properties: { id: { type: 'integer', description: 'Given by the shop.', examples: [1] } },
      },
      ref('NewBook'),
      {
        type: 'object',
        required: ['stock'],
        properties: { stock: { type: 'integer', description: 'Copies left.', minimum: 0, examples: [12] } },
      },
    ],
  },
  BookPage: {
    type: 'object',
    required: ['items', 'total'],
    properties: {
      items: { type: 'array', description: 'Oldest entry first.', items: ref('Book') },
      total: { type: 'integer', description: 'Matches on all pages.', examples: [2] },
    },
  },
  Genre: { type: 'string', description: 'The shelf that it stands on.', enum: genres },
  Edition: {
    description: 'Printed or spoken; `kind` says which.',
    oneOf: [ref('PrintEdition'), ref('AudioEdition')],
    discriminator: {
      propertyName: 'kind',
      mapping: { print: '#/components/schemas/PrintEdition', audio: '#/components/schemas/AudioEdition' },
    },
  },
  PrintEdition: {
    type: 'object',
    required: ['kind', 'pages'],
    properties: {
      kind: { type: 'string', const: 'print' },
      pages: { type: 'integer', minimum: 1, examples: [280] },
      binding: { type: 'string', enum: ['paperback', 'hardcover'], default: 'paperback' },
    },
  },
  AudioEdition: {
    type: 'object',
    required: ['kind', 'minutes'],
    properties: {
      kind: { type: 'string', const: 'audio' },
      minutes: { type: 'integer', description: 'Running time.', minimum: 1, examples: [202] },
    },
  },
  Delivery: {
    type: 'object',
    required: ['copies'],
    properties: {
      copies: { type: 'integer', description: 'How many arrived.', minimum: 1, maximum: 1000, examples: [5] },
    },
  },
  StockLevel: {
    type: 'object',
    required: ['bookId', 'title', 'stock', 'at'],
    properties: {
      bookId: { type: 'integer', examples: [1] },
      title: { type: 'string', examples: ['Frankenstein'] },
      stock: { type: 'integer', description: 'Copies left.', examples: [12] },
      at: { type: 'string', format: 'date-time', description: 'When they were counted.' },
    },
  },
  Problem: {
    type: 'object',
    description: 'An error, as RFC 9457 describes it.',
    required: ['title', 'status'],
    properties: {
      title: { type: 'string', description: 'The name of the status.' },
      status: { type: 'integer', description: 'The HTTP status.' },
      detail: { type: 'string', description: 'What was wrong with this request.' },
    },
  },
};

import type { Book } from './schemas.js';

export const firstStock: Book[] = [
  {
    id: 1,
    title: 'Frankenstein',
    author: 'Mary Shelley',
    genre: 'fiction',
    year: 1818,
    price: 9.5,
    edition: { kind: 'print', pages: 280, binding: 'paperback' },
    stock: 12,
  },
  {
    id: 2,
    title: 'The Time Machine',
    author: 'H. G. Wells',
    genre: 'fiction',
    year: 1895,
    price: 6,
    edition: { kind: 'audio', minutes: 202 },
    stock: 40,
  },
  {
    id: 3,
    title: 'On the Origin of Species',
    author: 'Charles Darwin',
    genre: 'science',
    year: 1859,
    price: 18.75,
    edition: { kind: 'print', pages: 502, binding: 'hardcover' },
    stock: 3,
  },
  {
    id: 4,
    title: 'Meditations',
    author: 'Marcus Aurelius',
    genre: 'philosophy',
    year: null,
    price: 7.25,
    edition: { kind: 'print', pages: 192, binding: 'paperback' },
    stock: 0,
  },
];

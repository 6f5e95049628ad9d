import { FIRST_ORDER_ID } from './orders/definitions.js';

/** Paths, and how often each is asked for. None changes anything. */
const visits: [path: string, times: number][] = [
  ['/books/titles?genre=fiction', 12],
  ['/books/titles/1', 7],
  ['/books/titles/99', 1],
  ['/books/titles?limit=500', 1],
  ['/books/bestsellers', 3],
  ['/orders/order/page', 5],
  [`/orders/order/${FIRST_ORDER_ID}`, 2],
  ['/accounts/me', 2],
];

/** Calls the bookshop through the gateway, so that its Traffic pages have something true to show. */
export async function sendVisitors(root: string): Promise<void> {
  for (const [path, times] of visits) {
    for (let count = 0; count < times; count++) await (await fetch(root + path)).arrayBuffer();
  }
}

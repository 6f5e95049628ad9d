import createClient from 'openapi-fetch';
import type { components, operations, paths } from './api.mjs';

type Order = components['schemas']['shop_Order'];
export type Listing = operations['shop_list'];

export async function place(order: Order): Promise<unknown> {
  const { data } = await createClient<paths>().POST('/shop/orders', { body: order });
  return data;
}

// Stands in for one of your services.
import { createServer } from 'node:http';

const replies = {
  '/orders': [{ id: 1, state: 'shipped' }],
  '/v3/api-docs': {
    openapi: '3.0.3',
    info: { title: 'Orders', version: '1' },
    paths: {
      '/orders': { get: { summary: 'List orders', responses: { 200: { description: 'The orders' } } } },
    },
  },
};

createServer((request, response) => {
  const body = replies[request.url];
  response.writeHead(body ? 200 : 404, { 'Content-Type': 'application/json' }).end(JSON.stringify(body));
}).listen(process.env.PORT ?? 3000, process.env.HOST ?? '127.0.0.1', () => console.log('Orders is up'));

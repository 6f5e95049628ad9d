import swagger from '@fastify/swagger';
import swaggerUi from '@fastify/swagger-ui';
import Fastify from 'fastify';

const app = Fastify();
await app.register(swagger);
await app.register(swaggerUi);
app.get('/birds', async (request) => ({ path: request.url }));
console.log(await app.listen({ port: 0, host: '127.0.0.1' }));

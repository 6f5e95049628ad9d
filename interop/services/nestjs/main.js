import 'reflect-metadata';
import { Controller, Get, Module, Req } from '@nestjs/common';
import { NestFactory } from '@nestjs/core';
import { DocumentBuilder, SwaggerModule } from '@nestjs/swagger';

class Cats {
  list(request) {
    return { path: request.originalUrl };
  }
}
class App {}

// Node does not run decorators, so they are called as the compiler would call them.
Req()(Cats.prototype, 'list', 0);
Get()(Cats.prototype, 'list', Object.getOwnPropertyDescriptor(Cats.prototype, 'list'));
Controller('cats')(Cats);
Module({ controllers: [Cats] })(App);

const app = await NestFactory.create(App, { logger: false });
const info = new DocumentBuilder().setTitle('Cats').build();
SwaggerModule.setup('api', app, () => SwaggerModule.createDocument(app, info));
await app.listen(0, '127.0.0.1');
console.log(await app.getUrl());

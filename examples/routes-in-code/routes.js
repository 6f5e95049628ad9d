/** @type {import('gatefold').Plugin} */
export default function routes(gateway) {
  const backend = gateway.properties.text('backend.url');

  gateway.route('get').path('/get').addRequestHeader('Hello', 'World').to(backend);

  // A reply that takes longer than the time limiter allows gives 504...
  gateway.route('guarded').host('*.example.test').circuitBreaker().to(backend);

  // ...or, with a fallback, whatever the fallback answers.
  gateway
    .route('cushioned')
    .host('*.fallback.test')
    .circuitBreaker({ fallbackUri: 'forward:/fallback' })
    .to(backend);

  gateway.handle('/fallback', () => gateway.reply(200, 'fallback'));
}

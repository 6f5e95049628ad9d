/** @type {import('gatefold').Plugin} */
export default function combined(gateway) {
  gateway
    .route('combined')
    .method('GET')
    .path('/combined')
    .handle(async (exchange, services) => {
      const [bookId = ''] = exchange.queryValues('bookId');
      if (!/^\d+$/.test(bookId)) return gateway.reply(400, { message: 'bookId must be a number' });

      const [session] = exchange.cookies('SESSION');
      const headers = { Cookie: session && `SESSION=${session}` };
      const [book, ratings] = await Promise.all([
        services.call('book-service', `/books/${bookId}`, { headers }),
        services.call('rating-service', `/ratings?bookId=${bookId}`, { headers }),
      ]);

      const failed = [book, ratings].find(({ status }) => status !== 200);
      return failed ?? gateway.reply(200, { book: book.json(), ratings: ratings.json() });
    });
}

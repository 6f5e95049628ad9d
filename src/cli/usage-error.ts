/** The command was used wrongly, or its input cannot be read. The message is printed as it is, with exit status 2. */
export class UsageError extends Error {
  override readonly name = 'UsageError';
}

/** Waits for `work`, but no longer than `millis`. The work goes on. */
export async function atMost(millis: number, work: Promise<unknown>): Promise<void> {
  if (millis === Infinity) return void (await work);
  let timer: NodeJS.Timeout | undefined;
  const timeout = new Promise((resolve) => (timer = setTimeout(resolve, millis)));
  await Promise.race([work, timeout]).finally(() => clearTimeout(timer));
}

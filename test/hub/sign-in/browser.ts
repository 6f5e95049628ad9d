/** Fills the sign-in page that `page` shows, and waits until it has given way to the page that was asked for. */
export async function signIn(page, username, password) {
  await page.getByLabel('Username').fill(username);
  await page.getByLabel('Password').fill(password);
  await Promise.all([
    page.waitForEvent('load'),
    page.getByRole('button', { name: 'Sign in', exact: true }).click(),
  ]);
}

/** Goes from the sign-in page through a provider's login form. Every account's password is `secret`. */
export async function signInWithProvider(page, account) {
  const { origin } = new URL(page.url());
  await page.getByRole('button', { name: 'Sign in with your account' }).click();
  await page.waitForURL((url) => url.origin !== origin);
  await page.locator('[name=username]').fill(account);
  await page.locator('[name=password]').fill('secret');
  await page.keyboard.press('Enter');
  await page.waitForURL((url) => url.origin === origin);
}

/** A call that the page makes, with the browser's cookies and headers. */
export const fetchIn = (page, path, init) =>
  page.evaluate(
    async ([path, init]) => {
      const reply = await fetch(path, init);
      return { status: reply.status, json: await reply.json().catch(() => undefined) };
    },
    [path, init],
  );

export const signOut = (page) =>
  fetchIn(page, '_gatefold/sign-out', { method: 'POST', headers: { 'Content-Type': 'application/json' } });

/** As the request form sends a call. */
export const relayIn = (page, url, headers) =>
  fetchIn(page, '_gatefold/relay', {
    method: 'POST',
    headers: { 'X-Relay-Method': 'GET', 'X-Relay-Url': url, ...headers },
  });

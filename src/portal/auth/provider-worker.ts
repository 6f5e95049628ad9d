/**
 * Calls an OAuth2 provider. The page's own policy lets it connect only to the gateway, which keeps
 * requests and their redirects from leaving; a worker has a policy of its own.
 */
onmessage = async ({ data: { url, init } }: MessageEvent<{ url: string; init: RequestInit }>) => {
  try {
    // Without cookies or the documentation's password, and without a login box on a refusal.
    const response = await fetch(url, { ...init, credentials: 'omit', cache: 'no-store' });
    postMessage({ status: response.status, text: await response.text() });
  } catch {
    postMessage(undefined);
  }
};

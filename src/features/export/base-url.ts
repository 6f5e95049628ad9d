/** A URL that paths can be appended to, with no credentials in it. Undefined unless it is HTTP or HTTPS. */
export function asBaseUrl(text: string): string | undefined {
  if (!/^https?:\/\//i.test(text) || !URL.canParse(text)) return undefined;
  const { origin, pathname } = new URL(text);
  return origin + pathname.replace(/\/+$/, '');
}

/** A document's own URL, such as a token URL, as a reader outside the portal needs it. */
export function absoluteUrl(url: string, baseUrl = ''): string {
  return /^\/(?!\/)/.test(url) ? baseUrl + url : url;
}

/** Calls a server as its other clients would, and gives the answer's JSON if it has any. */
export async function send(url, { method = 'GET', headers, query = {}, json, form } = {}) {
  const reply = await fetch(`${url}?${new URLSearchParams(query)}`, {
    method,
    headers: { accept: 'application/json', ...(json && { 'content-type': 'application/json' }), ...headers },
    body: form ? new URLSearchParams(form) : json && JSON.stringify(json),
  });
  const text = await reply.text();
  if (!reply.ok) throw new Error(`${method} ${url} answered ${reply.status}: ${text}`);
  return /^[[{]/.test(text) ? JSON.parse(text) : text;
}

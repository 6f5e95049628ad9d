// What arrived at the services (`>`) and what the client got (`<`), as lines of text.

/** Framing, and values that differ between any two runs. */
const VOLATILE = ['connection', 'keep-alive', 'transfer-encoding', 'content-length', 'date'];

/** A request id that Gatefold made up. One that the client sent is shown. */
const GENERATED_ID = /^x-request-id: [\da-f]{8}-\d+$|^x-request-id: [\da-f-]{36}$/;

/** What nearly every arrival carries. All of these together are written as one line, to keep recordings short. */
const USUAL = [
  'accept: */*',
  'forwarded: proto=http;host="gateway.test:8080";for="127.0.0.1:<port>"',
  'user-agent: referee',
  'x-forwarded-for: 127.0.0.1',
  'x-forwarded-host: gateway.test:8080',
  'x-forwarded-port: 8080',
  'x-forwarded-proto: http',
];

function headerLines(rawHeaders, { drifting = [], omitted = VOLATILE }) {
  const headers = [];
  for (let index = 0; index < rawHeaders.length; index += 2) {
    const name = rawHeaders[index].toLowerCase();
    let value = rawHeaders[index + 1];
    if (name === 'forwarded') value = value.replaceAll(/(for="[\d.]+):\d{5}"/g, '$1:<port>"');
    if (drifting.includes(name)) value = value.replaceAll(/(\d\d)\d\d\b/g, '$1xx');
    if (!omitted.includes(name)) headers.push({ name, value });
  }
  return headers
    .sort((a, b) => a.name.localeCompare(b.name, 'en'))
    .map(({ name, value }) => `${name}: ${value}`.trimEnd())
    .filter((line) => !GENERATED_ID.test(line));
}

function bodyLines(bytes) {
  if (bytes.length === 0) return [];
  const text = bytes.toString();
  if (!text.startsWith('{"timestamp":')) return [`body ${JSON.stringify(text)}`];
  const fields = Object.entries(JSON.parse(text)).filter(([key]) => key !== 'message');
  const steady = fields.map(([key, value]) =>
    ['timestamp', 'requestId'].includes(key) ? key : `${key}=${value}`,
  );
  return [`error ${steady.join(' ')}`];
}

export function describeArrival({ name, method, url, rawHeaders, bytes }) {
  let headers = headerLines(rawHeaders, {});
  if (USUAL.every((line) => headers.includes(line))) {
    headers = ['(usual headers)', ...headers.filter((line, index) => !isFirstUsual(headers, line, index))];
  }
  return [`${name}: ${method} ${url}`, ...headers, ...bodyLines(bytes)].map((line) => `> ${line}`);
}

const isFirstUsual = (headers, line, index) => USUAL.includes(line) && headers.indexOf(line) === index;

/** `drifting` names headers whose numbers follow the clock; their last two digits are left out. */
export function describeReply({ status, rawHeaders, bytes }, { method, drifting }) {
  // The length in a reply to HEAD frames nothing: it is the answer.
  const omitted = VOLATILE.filter((name) => name !== 'content-length' || method !== 'HEAD' || status !== 200);
  const headers = headerLines(rawHeaders, { drifting, omitted });
  return [status, ...headers, ...bodyLines(bytes)].map((line) => `< ${line}`);
}

/** A request as someone has pasted it. */
export interface PastedRequest {
  method?: string;
  /** In lower case, with its port. */
  host?: string;
  path: string;
}

const httpMethod = /^(get|head|post|put|patch|delete|options|trace|query)$/i;

/** A path, with or without a host and a scheme. Without a scheme, a host is known by its dot or its port. */
const address = /^(?:(?:https?:\/\/|(?=[\w-]+[.:]|localhost))([^/\s]+)(?=\/))?(?=\S*\/)([^\s?#"']+)\S*$/i;

const shellWord = /(?:[^\s'"\\]|\\\S|'[^']*'|"(?:[^"\\]|\\.)*")+/g;
const optionWithValue =
  /^(-[HXdFbcueAoxT]|--(header|request|data.*|json|form.*|cookie.*|user.*|referer|output|proxy|cacert|cert|key|upload-file))$/;

/** A curl command as its method and address, without the headers, body and query that may hold secrets. */
export function withoutCurl(query: string): string {
  if (!/^\s*(\$ )?curl(\.exe)?\s/.test(query)) return query;
  // Windows' cmd escapes with a caret.
  const words = (query.replaceAll('^', '').match(shellWord) ?? []).map((word) =>
    word.replace(/^--url=|\$?["']/g, ''),
  );
  const free = words.filter((_, index) => !optionWithValue.test(words[index - 1] ?? ''));
  const url = free.find((word) => !word.startsWith('-') && address.test(word));
  const named = /(?:^| )(?:-[a-zA-Z]*?X ?|--request[ =])([a-zA-Z]+)/.exec(
    words.filter((word) => !/\s/.test(word)).join(' '),
  )?.[1];
  const has = (option: RegExp): boolean => free.some((word) => option.test(word));
  const implied = has(/^(-[dF]|--data|--json|--form)/) && !has(/^(-G|--get)$/) ? 'POST' : '';
  return url ? `${named ?? implied} ${url.replace(/[?#].*|(?<=\/\/)[^/]*@/gs, '')}`.trim() : query;
}

/** An address alone, after its method, or as a request line. */
export function pastedRequest(query: string): PastedRequest | undefined {
  const [, word, target = ''] = /^(?:([a-z]+)\s+)?["']?(\S+)(?:\s+HTTP\/[\d.]+)?$/i.exec(query.trim()) ?? [];
  const [, host, path] = address.exec(target) ?? [];
  if (!path || (word && !httpMethod.test(word))) return undefined;
  const own = host?.toLowerCase().replace(/^.*@|:(80|443)$/g, '');
  return { method: word?.toUpperCase(), host: own, path: path.replace(/^\/?/, '/') };
}

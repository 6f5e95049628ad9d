import { examine } from '../../src/cli/examine.js';
import { isError } from '../../src/config/problem.js';
import { corpusPath, corpusSources, describeCorpus } from '../support/needs.js';

/** What each kind of message tells its reader to set. */
const advice = [
  [
    /(?:unknown|the) (filter|predicate) "?(\w+).*gatefold\.ignore/,
    (kind, name) => [`gatefold.ignore.${kind}s`, name],
  ],
  [/(\w+): it needs Java .*(gatefold\.ignore\.filters)/, (name, key) => [key, name]],
  [
    /like this: "(gatefold\.security\.rules): \[\{ paths: \[([^,]+)/,
    (key, path) => [`${key}[0].paths`, path],
  ],
  [/has no key to check .*(gatefold\.security\.secret)/, (key) => [key, 's'.repeat(32)]],
  [/set (gatefold\.key-resolvers\.\w+) to (ip)/, (key, value) => [key, value]],
  [/(gatefold\.[\w.-]+): (true|lb)/, (key, value) => [key, value]],
  [/pass --([\w.-]+)=VALUE/, (key) => [key, key.endsWith('uri') ? 'http://127.0.0.1' : 'localhost']],
  [/^([\w.-]+): .*Write it like (\S+)\./, (key, example) => [key, example]],
  // The key stores are not in the corpus.
  [/cannot read .*Put the file there/, () => ['server.ssl.enabled', 'false']],
];

function follow(problems) {
  const values = {};
  for (const { message } of problems) {
    const [pattern, read] = advice.find(([pattern]) => pattern.test(message)) ?? [];
    if (!pattern) continue;
    const [key, value] = read(...pattern.exec(message).slice(1));
    (values[key] ??= new Set()).add(value);
  }
  return Object.fromEntries(Object.entries(values).map(([key, set]) => [key, [...set].join()]));
}

describeCorpus('check on public configurations', () => {
  test.each(corpusSources('configs'))('$file', async (source) => {
    const file = corpusPath('configs', source.file);
    const { routes, problems } = await examine({ files: [file], env: {}, offline: true });
    const errors = problems.filter(isError);

    if (source.yaml_documents === '1') expect(routes).toHaveLength(Number(source.routes_in_all_documents));
    for (const error of errors) expect(error).toMatchObject({ file, line: expect.any(Number) });

    const unknown = errors.flatMap(
      ({ message }) => /unknown (?:filter|predicate) "(\w+)"/.exec(message)?.[1] ?? [],
    );
    expect(new Set(unknown)).toEqual(new Set(source.custom_names.match(/\w+/g)));

    const errorsAfter = async (followed) =>
      (
        await examine({ files: [file], env: {}, offline: true, properties: follow(followed) })
      ).problems.filter(isError);
    // Rules for tokens may in turn ask for a key.
    const further = (await errorsAfter(errors)).filter(({ code }) => code === 'no-jwt-key');
    const left = (await errorsAfter([...errors, ...further])).map(({ code, message }) =>
      code === 'zuul-config' ? code : message,
    );
    expect(left).toEqual(source.prefix === 'zuul' ? ['zuul-config'] : []);
  });
});

// What a document says of its operations, read from its raw JSON. None of Gatefold's model is used here,
// so that what the model drops is still expected.
import { DomUtils, parseDocument } from 'htmlparser2';
import { marked } from 'marked';
import { operationBrief, schemaBrief } from '../../src/features/export/markdown/brief.js';
import { buildModel } from '../../src/openapi/model/model.js';

const list = (value) => (Array.isArray(value) ? value : []);
const members = (value) => (value && typeof value === 'object' ? Object.entries(value) : []);

/** Only letters are compared, because Markdown turns marks and the numbers of lists into layout. */
export const lettersOf = (text) => text.replace(/\P{L}/gu, '');

const shownLetters = (source) =>
  lettersOf(
    source
      .replace(/\]\([^)\s]*\)|```\w+\n|&#?\w+;/g, '')
      .replace(/<\/?(a|b|br|code|div|em|font|h\d|i|li|ol|p|pre|span|strong|ul)\b[^<>]*>/g, ''),
  );

/** Numbers the operations in `x-place`, by which they are found again. Knife4j's hiding has tests of its own. */
export function operationsIn(document) {
  const methods = /^(get|put|post|delete|patch|head|options|trace)$/;
  return members(document.paths)
    .flatMap(([path, item]) =>
      members(item).map(([method, operation]) => ({ path, item, method, operation })),
    )
    .filter(
      ({ method, operation }) =>
        methods.test(method) && !/x-(ignore|include)Param/.test(JSON.stringify(operation)),
    )
    .map((each, place) => ({ ...each, place: (each.operation['x-place'] = place) }));
}

function target(document, reference) {
  const [, folder, name] =
    /^#\/(definitions|components\/schemas)\/(.*)$/.exec(decodeURIComponent(reference)) ?? [];
  const keys = folder ? [...folder.split('/'), name] : reference.split('/').slice(1);
  return { name, node: keys.reduce((node, key) => node?.[key.replaceAll('~1', '/')], document) };
}

/** Each place is `{ path, required, texts, models }`. The path of the operation and of its bodies is empty. */
function placesOf(document, { path: key, item, operation }, depth) {
  const places = [];
  const resolved = (node) => (node?.$ref ? (target(document, node.$ref).node ?? {}) : (node ?? {}));

  /** The schema objects that describe one value, or the items of a list, with the models that they stand in. */
  function partsOf(node, models, seen = new Set()) {
    if (!node || typeof node !== 'object' || seen.has(node)) return [];
    seen.add(node);
    const { name, node: referred } = typeof node.$ref === 'string' ? target(document, node.$ref) : {};
    return [
      { node, models },
      ...partsOf(referred, name ? [...models, name] : models, seen),
      ...[...list(node.allOf), node.items].flatMap((part) => partsOf(part, models, seen)),
    ];
  }

  function addSchema(schema, path, models, hidden, required = false, above = []) {
    const parts = partsOf(schema, models);
    if (path.length > 0 && parts.some(({ node }) => node[hidden] === true)) return;
    const names = [path.at(-1) ?? '', ...parts.flatMap((part) => part.models)].map((name) =>
      lettersOf(name).toLowerCase(),
    );
    const isName = (title) => names.includes(lettersOf(String(title)).toLowerCase());
    const texts = parts.flatMap(({ node }) => [
      isName(node.title) ? undefined : node.title,
      node.description,
    ]);
    places.push({ path, required, texts, models: [...new Set(parts.flatMap((part) => part.models))] });
    if (path.length >= depth) return;
    const needed = [...above, ...parts].flatMap(({ node }) => list(node.required));
    for (const { node, models: holders } of parts) {
      const all = [...new Set([...holders, ...parts.flatMap((part) => part.models)])];
      for (const [name, child] of members(node.properties))
        addSchema(child, [...path, name], all, hidden, needed.includes(name));
      const branches = [
        ...list(node.oneOf),
        ...list(node.anyOf),
        ...list(node.prefixItems),
        node.then,
        node.else,
      ];
      if (above.some((part) => part.node === node)) continue;
      for (const branch of branches.filter(Boolean))
        addSchema(branch, path, all, hidden, false, [...above, ...parts]);
    }
  }

  function addMessage(message, hidden) {
    places.push({ path: [], texts: [message.description], models: [] });
    for (const { schema } of [message, ...Object.values(message.content ?? {})])
      addSchema(schema, [], [], hidden);
    for (const [name, header] of members(message.headers))
      addParameter({ ...resolved(header), name }, hidden);
  }

  function addParameter({ name, required, description, schema, content }, hidden) {
    places.push({ path: [name], required: required === true, texts: [description], models: [] });
    addSchema(schema ?? members(content)[0]?.[1].schema, [name], [], hidden);
  }

  places.push({ path: [], texts: [operation.summary, operation.description], models: [] });
  const written = [...list(item.parameters), ...list(operation.parameters)].map(resolved);
  const parameters = [...new Map(written.map((each) => [`${each.in} ${each.name}`, each])).values()];
  const inBody = parameters.filter((each) => each.in === 'body' || each.in === 'formData');
  for (const parameter of parameters) {
    if (parameter.in === 'path' && !key.includes(parameter.name)) continue;
    if (parameter.in === 'body' && inBody.length === 1) addMessage(parameter, 'readOnly');
    else addParameter(parameter, 'readOnly');
  }
  addMessage(resolved(operation.requestBody), 'readOnly');
  for (const [, response] of members(operation.responses)) addMessage(resolved(response), 'writeOnly');
  return places.map((place) => ({ ...place, texts: place.texts.filter((text) => typeof text === 'string') }));
}

/** An operation's fields, to the greatest depth at which they are few. Models that hold each other have no end. */
export function expectedOf(document, operation, most = 200) {
  let expected = { depth: 1, places: placesOf(document, operation, 1) };
  for (let depth = 2; depth <= 6 && expected.places.length < most / 2; depth++) {
    const places = placesOf(document, operation, depth);
    if (places.length > most) break;
    expected = { depth, places };
  }
  return expected;
}

/** `shownAt` gives, for a place, the rows that may be its own and the letters of the text around them. */
export function missingFrom(places, shownAt) {
  return places.flatMap((place) => {
    const { rows, letters } = shownAt(place);
    const name = place.path.join('.');
    return [
      ...(name && rows.length === 0 ? [`the field ${name}`] : []),
      ...(place.required && !rows.some(({ required }) => required) ? [`the required mark of ${name}`] : []),
      ...place.texts
        .filter((text) => !letters.some((each) => each.includes(shownLetters(text))))
        .map((text) => `${name}: ${text}`),
    ];
  });
}

function readMarkdown(text) {
  const root = parseDocument(marked.parse(text));
  const rows = DomUtils.getElementsByTagName('tr', root).map((row) => {
    const [name, , required] = row.children.filter(DomUtils.isTag).map((cell) => DomUtils.textContent(cell));
    return { name: name.replace(/^\s*└ /, ''), required: required === 'yes' };
  });
  return { rows, letters: lettersOf(DomUtils.textContent(root)) };
}

/** What the Markdown of the operations lacks. A model that a table does not open may be in its own Markdown. */
export function missingFromMarkdown(document, operations) {
  const model = buildModel(document);
  const models = new Map();
  const modelText = (name) =>
    models.get(name) ??
    models.set(name, readMarkdown(schemaBrief(model, name, model.schemas.get(name), ''))).get(name);
  return operations.flatMap((raw) => {
    const operation = model.operations.find(({ extensions }) => extensions['x-place'] === raw.place);
    const own = readMarkdown(operationBrief(model, operation, ''));
    const missing = missingFrom(expectedOf(document, raw).places, ({ path, models: names }) => {
      const texts = [own, ...names.filter((name) => model.schemas.has(name)).map(modelText)];
      const rows = texts.flatMap((text) => text.rows.filter(({ name }) => name === path.at(-1)));
      return { rows, letters: texts.map(({ letters }) => letters) };
    });
    return missing.map((what) => `${operation.key} lacks ${what}`);
  });
}

import { UniqueNames } from '../../../openapi/unique-names.js';

/** The variables of a collection. Each method gives the reference to one, such as `{{baseUrl}}`. */
export class Variables {
  constructor(
    readonly list: { key: string; value: string }[] = [],
    private readonly keys = new Map<string, string>(),
    private readonly names = new UniqueNames(),
    private readonly suffix = '',
  ) {}

  /** A host of its own has its own variables, such as `{{token_pay_example_com}}`, so it gets no other host's secret. */
  of(origin: string | undefined): Variables {
    return new Variables(this.list, this.keys, this.names, origin?.replace(/^\w+:\/|\W/g, '_').slice(1));
  }

  root(url: string): string {
    return this.reference(`root ${url}`, 'baseUrl', url);
  }

  /** Services that name a scheme alike share its secret, as those behind one gateway usually do. */
  secret(name: string): string {
    return this.reference(`secret ${name}`, name.match(/[\p{L}\p{N}_-]+/gu)?.join('_') ?? 'secret', '');
  }

  private reference(meaning: string, wanted: string, value: string): string {
    let key = this.keys.get(`${this.suffix} ${meaning}`);
    if (key === undefined) {
      key = this.names.claim(wanted + this.suffix);
      this.keys.set(`${this.suffix} ${meaning}`, key);
      this.list.push({ key, value });
    }
    return `{{${key}}}`;
  }
}

/**
 * Postman has no escape for a `{{name}}` in a document's own text, and would send the secret of that name.
 * `brace` is another spelling of the first brace, where the text's syntax has one.
 */
export function literal(text: string, brace = '{ '): string {
  return text.replace(/\{(?=\{)/g, brace);
}

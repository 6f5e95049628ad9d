import type { Properties } from '../../config/properties.js';
import type { ComponentDefinition } from '../../config/route-definition.js';
import { mask, withoutUserInfo } from '../../config/secrets.js';
import { isSecretName } from '../../core/secret-names.js';

/** Shorter values would be found in harmless text. */
const shortestSecret = 6;

/** Hides what looks like a secret in routes that are shown. */
export class RouteSecrets {
  readonly #known: string[];

  /** The value of a property such as `orders.api-key` stays secret wherever a placeholder puts it. */
  constructor(properties: Properties) {
    this.#known = properties
      .leaves()
      .filter(
        ([name]) => isSecretName(name.split('.').slice(-2).join('')) && !name.startsWith('gatefold.token.'),
      )
      .map(([, leaf]) => leaf.text('') ?? '')
      .filter((value) => value.length >= shortestSecret);
  }

  inText(text: string): string {
    return this.#known
      .reduce((shown, secret) => shown.replaceAll(secret, mask), withoutUserInfo(text))
      .replace(/\b(Bearer|Basic) +[^\s,]+/gi, `$1 ${mask}`)
      .replace(/([?&])([^=&\s]+)=[^&\s,]*/g, (pair, mark: string, name: string) =>
        isSecretName(name) ? `${mark}${name}=${mask}` : pair,
      );
  }

  /** In `AddRequestHeader=X-Api-Key, abc` it is the argument before that marks a secret. */
  inArgs(args: ComponentDefinition['args']): ComponentDefinition['args'] {
    const entries = Object.entries(args);
    const [subjectKey, subject = ''] =
      entries.find(([key]) => /^(_genkey_0|name|header|param)$/.test(key)) ?? [];
    const isAboutSecret = /^[\w-]+$/.test(subject) && isSecretName(subject);
    return Object.fromEntries(
      entries.map(([key, value]) => {
        if (isSecretName(key) || (isAboutSecret && key !== subjectKey)) return [key, mask];
        const pairName = /^([\w-]+):/.exec(value)?.[1];
        return [key, pairName && isSecretName(pairName) ? `${pairName}:${mask}` : this.inText(value)];
      }),
    );
  }

  /** Hides, in the description of a built filter or predicate, what is hidden in its definitions. */
  inDescription(description: string, definitions: ComponentDefinition[]): string {
    const replacements = definitions.flatMap(({ args }) => {
      const shown = this.inArgs(args);
      return Object.entries(args).flatMap(([key, value]) =>
        value && value !== shown[key] ? [[value, shown[key]!] as const] : [],
      );
    });
    return this.inText(
      replacements.reduce((text, [value, shown]) => text.replaceAll(value, () => shown), description),
    );
  }

  inMetadata(value: unknown): unknown {
    if (typeof value === 'string') return this.inText(value);
    if (typeof value !== 'object' || value === null) return value;
    if (Array.isArray(value)) return value.map((item) => this.inMetadata(item));
    return Object.fromEntries(
      Object.entries(value).map(([key, item]) => [key, isSecretName(key) ? mask : this.inMetadata(item)]),
    );
  }
}

import { asArray, asText, entriesOf, isObject, stringifyJson, type Json, type JsonObject } from '../json.js';
import { allowsType } from './json-type.js';
import { choicesOf, isRequirement, type Choice } from './schema-choice.js';
import type { SchemaGraph } from './schema-graph.js';
import {
  allowsNull,
  coerce,
  declaredTypes,
  describesFile,
  impliedType,
  limitsOf,
  writtenExamples,
  type Limits,
  type SchemaType,
} from './schema-keywords.js';
import { collectParts, definitionOf, type SchemaParts } from './schema-parts.js';

export interface Property {
  name: string;
  required: boolean;
  schema: Schema;
}

/**
 * A schema with `$ref` followed and `allOf` merged, each member worked out when it is read.
 * A model has one Schema object for each place in its document, so a walk can remember them in a Set.
 */
export class Schema {
  private collected?: SchemaParts;
  private mergedProperties?: Property[];
  private knownDefinition?: Schema;
  private knownTypes?: SchemaType[];
  private knownChoices?: Choice[];

  /** @param sources The objects as written: several where the parts of an `allOf` declare the same property. */
  constructor(
    readonly graph: SchemaGraph,
    readonly sources: JsonObject[],
  ) {}

  /** Every schema object that applies, nearest first. */
  get parts(): JsonObject[] {
    return this.collect().parts;
  }

  /** The named schema that this one is or refers to; otherwise an unnamed one. The same for every use of a model. */
  get definition(): Schema {
    const [source] = this.sources;
    if (!source || this.graph.nameOf(source) !== undefined) return this;
    return (this.knownDefinition ??= this.findDefinition(source));
  }

  /** The key in `ApiModel.schemas` of the schema that this one is or refers to. */
  get name(): string | undefined {
    const [source] = this.definition.sources;
    return source && this.graph.nameOf(source);
  }

  /** The name in a `$ref` that leads nowhere. */
  get missing(): string | undefined {
    return this.collect().missing;
  }

  /** Declared or implied, and never 'null'. Empty where any value will do, or where `choices` decide. */
  get types(): SchemaType[] {
    return (this.knownTypes ??= this.findTypes());
  }

  /** The first of `types`. */
  get type(): SchemaType | undefined {
    return this.types[0];
  }

  get nullable(): boolean {
    return this.collect().orNull || this.parts.some(allowsNull);
  }

  /** Raw bytes: an upload or a download. Springfox refers to Spring's upload classes without defining them. */
  get isFile(): boolean {
    return this.parts.some(describesFile) || /^(MultipartFile|FilePart)$/.test(this.missing ?? '');
  }

  get format(): string | undefined {
    return this.isFile ? 'binary' : this.text('format');
  }

  get title(): string | undefined {
    return this.text('title');
  }

  /** One beside a `$ref` wins over the target's. */
  get description(): string | undefined {
    return this.text('description');
  }

  get deprecated(): boolean {
    return this.keyword('deprecated') === true;
  }

  get readOnly(): boolean {
    return this.keyword('readOnly') === true;
  }

  get writeOnly(): boolean {
    return this.keyword('writeOnly') === true;
  }

  get limits(): Limits {
    return limitsOf(this.parts);
  }

  /** The values that all parts allow, or else the nearest part's, in the schema's type. `const` is a list of one. */
  get enum(): Json[] | undefined {
    if (!this.parts.some((part) => part.enum || part.const !== undefined)) return undefined;
    const { types } = this;
    const [values, ...others] = this.parts
      .map((part) => (part.const === undefined ? asArray(part.enum) : [part.const]))
      .filter((list) => list.length > 0)
      .map((list) => list.map((value) => coerce(value, types)));
    if (!values || (types[0] === 'array' && !values.some(Array.isArray))) return undefined;
    const spelled = others.map((list) => new Set(list.map((value) => stringifyJson(value))));
    const common = values.filter((value) => spelled.every((list) => list.has(stringifyJson(value))));
    return common.length > 0 ? common : values;
  }

  get default(): Json | undefined {
    const value = this.keyword('default');
    // An annotation that sets no default has '', whatever the type.
    const isUnset = value === undefined || (value === '' && !this.types.includes('string'));
    return isUnset ? undefined : coerce(value, this.types);
  }

  get examples(): Json[] {
    const values = this.parts.map(writtenExamples).find((list) => list.length > 0) ?? [];
    return values.map((value) => coerce(value, this.types));
  }

  /** Inherited properties come first. */
  get properties(): Property[] {
    return (this.mergedProperties ??= this.mergeProperties());
  }

  /** The names in `required`, whether or not the schema declares such properties. */
  get required(): string[] {
    return [
      ...new Set(this.parts.flatMap((part) => asArray(part.required).flatMap((name) => asText(name) ?? []))),
    ];
  }

  get undeclaredRequired(): string[] {
    const { required } = this;
    if (required.length === 0) return required;
    const declared = new Set(this.properties.map(({ name }) => name));
    return required.filter((name) => !declared.has(name));
  }

  /** Set for every array, even one that does not say what it holds. */
  get items(): Schema | undefined {
    if (!this.types.includes('array')) return undefined;
    const sources = this.parts.flatMap(({ items, prefixItems }) =>
      isObject(items) ? [items] : asArray(items ?? prefixItems).slice(0, 1),
    );
    // Springfox puts the values that the items may take on the array itself.
    const misplaced = this.enum ? undefined : asArray(this.keyword('enum'));
    if (misplaced?.length && !this.graph.schemaOf(...sources).enum)
      sources.push(this.graph.enumOf(misplaced));
    return this.graph.schemaOf(...sources);
  }

  /** The schemas of a tuple's positions, and of the items after them. A list of one in `items` is a slip, and no tuple. */
  get tuple(): { positions: Schema[]; rest?: Schema } | undefined {
    const part = this.parts.find(({ prefixItems, items }) => prefixItems ?? asArray(items).length > 1);
    if (!part) return undefined;
    const positions = asArray(part.prefixItems ?? part.items).map((node) => this.graph.schemaOf(node));
    return { positions, rest: this.subschemas(part.prefixItems ? 'items' : 'additionalItems')[0] };
  }

  /** The schema of a map's values; false where other properties are forbidden. */
  get additionalProperties(): Schema | false | undefined {
    const values = this.parts.map((part) => part.additionalProperties);
    if (values.includes(false)) return false;
    return values.some(isObject) ? this.graph.schemaOf(...values) : undefined;
  }

  /** Each `oneOf` and `anyOf` whose branches are schemas of their own, or else the subtypes of a discriminator. */
  get choices(): Choice[] {
    return this.allChoices().filter((choice) => !isRequirement(choice));
  }

  /** Each `oneOf` and `anyOf` whose branches only name required properties, as in "email or phone". */
  get requirements(): Choice[] {
    return this.allChoices().filter(isRequirement);
  }

  /** The schemas that a keyword such as `not` holds, one for each part that has it. */
  subschemas(keyword: string): Schema[] {
    return this.parts.flatMap((part) =>
      isObject(part[keyword]) ? [this.graph.schemaOf(part[keyword])] : [],
    );
  }

  /** The nearest value of any keyword, as written. */
  keyword(name: string): Json | undefined {
    return this.parts.find((part) => part[name] !== undefined)?.[name];
  }

  private text(keyword: string): string | undefined {
    return asText(this.parts.find((part) => asText(part[keyword]))?.[keyword]);
  }

  private collect(): SchemaParts {
    return (this.collected ??= collectParts(this.graph.chains, this.sources));
  }

  private allChoices(): Choice[] {
    return (this.knownChoices ??= choicesOf(this, this.graph));
  }

  private findDefinition(source: JsonObject): Schema {
    const { node, name } = definitionOf(this.graph.document, source);
    return name === undefined && this.sources.length > 1 ? this : this.graph.schemaOf(node);
  }

  private findTypes(): SchemaType[] {
    if (this.isFile) return ['string'];
    const lists = this.parts.map(declaredTypes).filter((types) => types.length > 0);
    if (lists.length === 1) return lists[0]!;
    if (lists.length > 1) {
      const common = [...new Set(lists.flat())].filter((type) =>
        lists.every((list) => allowsType(list, type)),
      );
      return common.length > 0 ? common : lists[0]!;
    }
    const implied = this.parts.map(impliedType).find((type) => type !== undefined);
    return implied ? [implied] : [];
  }

  private mergeProperties(): Property[] {
    const required = new Set(this.required);
    const declarations = new Map<string, Json[]>();
    for (const part of this.parts.toReversed()) {
      for (const [name, node] of entriesOf(part.properties)) {
        declarations.set(name, [node, ...(declarations.get(name) ?? [])]);
        if (isObject(node) && node.required === true) required.add(name);
      }
    }
    return Array.from(declarations, ([name, nodes]) => ({
      name,
      required: required.has(name),
      schema: this.graph.schemaOf(...nodes),
    }));
  }
}

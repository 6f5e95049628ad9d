import { z } from 'zod';

export const ref = (name: string): object => ({ $ref: `#/components/schemas/${name}` });

export const json = (name: string, example?: object): object => ({
  'application/json': { schema: ref(name), example },
});

export const reply = (description: string, name: string): object => ({ description, content: json(name) });

/** What a client may send, without the keywords that zod adds and a person would not write. */
const asInput: z.core.ToJSONSchemaParams = {
  io: 'input',
  override({ jsonSchema }) {
    if (jsonSchema.minimum === Number.MIN_SAFE_INTEGER) delete jsonSchema.minimum;
    if (jsonSchema.maximum === Number.MAX_SAFE_INTEGER) delete jsonSchema.maximum;
  },
};

/** A document's `components.schemas`, made from the schemas with which its service checks requests. */
export function componentsOf(models: Record<string, z.ZodType>, target = 'draft-2020-12'): object {
  const registry = z.registry<{ id: string }>();
  for (const [id, model] of Object.entries(models)) registry.add(model, { id });
  const uri = (name: string): string => `#/components/schemas/${name}`;
  const { schemas } = z.toJSONSchema(registry, { ...asInput, target, uri });
  for (const schema of Object.values(schemas)) {
    delete schema.$schema;
    delete schema.$id;
  }
  return schemas;
}

/** One parameter for each field. */
export function parameters(place: 'path' | 'query', fields: z.ZodRawShape): object[] {
  const { properties = {}, required = [] } = z.toJSONSchema(z.object(fields), asInput);
  return Object.entries(properties).map(([name, property]) => {
    const { description, example, ...schema } = property as z.core.JSONSchema.BaseSchema;
    return { name, in: place, required: required.includes(name), description, schema, example };
  });
}

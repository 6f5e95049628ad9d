import type { ApiModel, Operation } from '../../openapi/model/model-types.js';
import { fieldsOf, type FieldView } from '../../openapi/schema/fields.js';
import type { Schema } from '../../openapi/schema/schema.js';
import { nextTask } from '../ui/next-task.js';

/** For each schema, the schemas and operations that hold it directly. */
type Holders = Map<Schema, Set<Schema | Operation>>;

const directions = ['request', 'response'] as const;
const sliceMillis = 15;
/** Schemas that extend each other in a circle merge into millions of different ones. */
const mostMerged = 2000;

const known = new WeakMap<ApiModel, Promise<Holders[]>>();

/** The operations and webhooks that carry a model at any depth, those that hold it most directly first. */
export async function usersOf(model: ApiModel, schema: Schema): Promise<Operation[]> {
  const graphs = known.get(model) ?? Promise.all(directions.map((direction) => holdersIn(model, direction)));
  known.set(model, graphs);
  const depths = new Map<Schema | Operation, number>();
  for (const holders of await graphs) {
    const found = new Map<Schema | Operation, number>([[schema.definition, 0]]);
    for (const [held, depth] of found) {
      depths.set(held, Math.min(depth, depths.get(held) ?? depth));
      for (const holder of holders.get(held as Schema) ?? [])
        if (!found.has(holder)) found.set(holder, depth + 1);
    }
  }
  return [...model.operations, ...model.webhooks]
    .filter((operation) => depths.has(operation))
    .sort((first, second) => depths.get(first)! - depths.get(second)!);
}

async function holdersIn(model: ApiModel, direction: FieldView['direction']): Promise<Holders> {
  const holders: Holders = new Map();
  let merged = 0;
  let sliceEnd = 0;

  async function note(holder: Schema | Operation, held: Schema[]): Promise<void> {
    for (const { definition } of held) {
      if (!holders.has(definition) && definition.sources.length > 1 && ++merged > mostMerged) continue;
      holders.set(definition, (holders.get(definition) ?? new Set<Schema | Operation>()).add(holder));
    }
    if (performance.now() < sliceEnd) return;
    await nextTask();
    sliceEnd = performance.now() + sliceMillis;
  }

  for (const operation of [...model.operations, ...model.webhooks]) {
    await note(operation, schemasOf(operation, direction));
  }
  // The map grows while it is walked, until every schema that an operation reaches is in it.
  for (const schema of holders.keys()) {
    await note(
      schema,
      schema.items && !schema.tuple
        ? [schema.items]
        : fieldsOf(schema, { direction }).map((field) => field.schema),
    );
  }
  return holders;
}

function schemasOf(operation: Operation, direction: FieldView['direction']): Schema[] {
  const own =
    direction === 'request'
      ? [...operation.parameters, ...(operation.body?.contents ?? [])]
      : operation.responses.flatMap(({ headers, contents }) => [...headers, ...contents]);
  const called = operation.callbacks.flatMap(({ operations }) => operations);
  return [
    ...own.flatMap(({ schema }) => schema ?? []),
    ...called.flatMap((each) => schemasOf(each, direction)),
  ];
}

import { buildModel } from '../../../openapi/model/model.js';
import type { Operation } from '../../../openapi/model/model-types.js';
import type { Report, Subject } from '../format.js';
import { paragraph, type Block } from './blocks.js';
import { Context } from './context.js';
import { groupsOf, type Group } from './groups.js';
import { operationBlocks, seeAlso, titleOf } from './operation-blocks.js';
import { richText } from './rich-text.js';
import { modelBlocks, overviewBlocks } from './service-blocks.js';
import { SizeLimit } from './size-limit.js';

export interface Section {
  /** Letters, digits and underscores, as a Word bookmark needs. */
  id: string;
  /** From 1 to 3. */
  level: number;
  /** Such as `2.1`. */
  number: string;
  title: string;
  /** Set for an operation. */
  method?: string;
  /** The contents leave models out. */
  isModel?: boolean;
  blocks(): Block[];
}

/** The documentation as a reader meets it, in no format yet. */
export class Manual {
  readonly sections: Section[] = [];
  private readonly counters: number[] = [];

  constructor(subject: Subject) {
    const isSingle = subject.services.length === 1;
    for (const { name, document } of subject.services) {
      const context = new Context(buildModel(document), subject);
      const { title } = context.model.info;
      const heading =
        title && title.toLowerCase() !== name.toLowerCase() ? `${name} · ${title}` : title || name;
      this.add(1, isSingle ? context.words.overview : heading, () => overviewBlocks(context));
      this.addService(isSingle ? 1 : 2, context);
    }
  }

  get contents(): Section[] {
    return this.sections.filter((section) => !section.isModel);
  }

  /** Works out one section at a time, so that only the written text of the others is in memory. */
  write<Written>(writeSection: (section: Section, blocks: Block[]) => Written, report: Report): Written[] {
    const limit = new SizeLimit();
    return this.sections.map((section, index) => {
      report(index / this.sections.length);
      return writeSection(section, limit.count(section.blocks()));
    });
  }

  private addService(level: number, context: Context): void {
    const { model, words } = context;
    for (const { name, pages } of model.pages) {
      this.add(level, name);
      for (const { title, content } of pages) this.add(level + 1, title, () => richText(content));
    }
    const placed = new Map<Operation, Section>();
    for (const group of groupsOf(model, words.operations)) {
      this.add(level, group.title, () => groupBlocks(group, placed, context));
      for (const operation of group.operations) {
        const blocks = (): Block[] => operationBlocks(operation, context);
        placed.set(operation, this.add(level + 1, titleOf(operation, context), blocks, operation.method));
      }
    }
    if (model.webhooks.length > 0) this.add(level, words.webhooks);
    for (const webhook of model.webhooks) {
      this.add(
        level + 1,
        titleOf(webhook, context),
        () => operationBlocks(webhook, context, true),
        webhook.method,
      );
    }
    if (model.schemas.size > 0) this.add(level, words.models);
    for (const [name, schema] of model.schemas) {
      const section = this.add(level + 1, name, () => modelBlocks(schema, context));
      section.isModel = true;
      context.anchors.set(name, section.id);
    }
  }

  private add(level: number, title: string, blocks = (): Block[] => [], method?: string): Section {
    const { counters } = this;
    counters.splice(level - 1, Infinity, (counters[level - 1] ?? 0) + 1);
    const id = `s${counters.join('_')}`;
    const section = {
      id,
      level,
      number: counters.join('.'),
      title: title.replace(/\s+/g, ' '),
      method,
      blocks,
    };
    this.sections.push(section);
    return section;
  }
}

function groupBlocks({ tag, repeated }: Group, placed: Map<Operation, Section>, context: Context): Block[] {
  const items = repeated
    .flatMap((operation) => placed.get(operation) ?? [])
    .map(({ id, number, title }) => paragraph([{ text: `${number} ${title}`, anchor: id }]));
  return [
    ...richText(tag?.description),
    ...paragraph(seeAlso(tag?.externalDocs, context)),
    ...(items.length > 0 ? [{ kind: 'list', items } as const] : []),
  ];
}

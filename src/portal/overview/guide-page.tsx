import type { VNode } from 'preact';
import { UniqueNames } from '../../openapi/unique-names.js';
import type { Service } from '../hub/documents.js';
import { useTitle } from '../shell/use-title.js';
import { Markdown } from '../ui/markdown.js';

/** One of Knife4j's `x-markdownFiles`. */
interface Guide {
  key: string;
  section: string;
  title: string;
  content: string;
}

export function guidesOf({ model, entry }: Service): Guide[] {
  const keys = new UniqueNames();
  return model.pages
    .filter(({ group }) => !group || !entry.group || group === entry.group)
    .flatMap(({ name: section, pages }) =>
      pages.map((page) => ({ ...page, section, key: keys.claim(`${section}/${page.title}`) })),
    );
}

export function GuidePage({ guide }: { guide: Guide }): VNode {
  useTitle(guide.title);
  return (
    <article class="page prose">
      <div>
        <p class="eyebrow">{guide.section}</p>
        <h1>{guide.title}</h1>
      </div>
      <Markdown text={guide.content} />
    </article>
  );
}

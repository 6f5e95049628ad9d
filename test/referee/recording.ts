import { readFileSync, writeFileSync } from 'node:fs';

const fileOf = (topic) => new URL(`recordings/${topic.name}.txt`, import.meta.url);

/** What the real Spring Cloud Gateway did for each request of a topic, by title. */
export function readRecording(topic) {
  const blocks = readFileSync(fileOf(topic), 'utf8').trimEnd().split('\n\n');
  return new Map(
    blocks.map((block) => {
      const [title, ...lines] = block.split('\n');
      return [title, lines.join('\n')];
    }),
  );
}

export function writeRecording(topic, transcripts) {
  const blocks = [...transcripts].map(([title, transcript]) => `${title}\n${transcript}\n`);
  writeFileSync(fileOf(topic), blocks.join('\n'));
}

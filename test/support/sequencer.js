import Sequencer from '@jest/test-sequencer';

const isLong = ({ path }) => /corpus\.test\./.test(path);

/** With no earlier run to go by, jest takes small files for quick ones, and would end on one long corpus suite. */
export default class LongSuitesFirst extends (Sequencer.default ?? Sequencer) {
  async sort(tests) {
    const sorted = await super.sort(tests);
    return [...sorted.filter(isLong), ...sorted.filter((test) => !isLong(test))];
  }
}

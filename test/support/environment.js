import { runInContext } from 'node:vm';
import { TestEnvironment } from 'jest-environment-node';

const builtIns =
  'Array, BigInt, Boolean, JSON, Map, Math, Number, Object, Reflect, RegExp, Set, String, Symbol, Uint8Array, WeakMap';

/**
 * In a vm context every use of a global goes through an interceptor, which makes work on documents several times
 * slower than it really is. A lexical binding of the same name is found first, and costs nothing.
 */
export default class FastGlobalsEnvironment extends TestEnvironment {
  async setup() {
    await super.setup();
    runInContext(`const { ${builtIns} } = globalThis;`, this.getVmContext());
  }
}

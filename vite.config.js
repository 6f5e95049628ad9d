import { join } from 'node:path';
import { brotliCompressSync, gzipSync } from 'node:zlib';
import { defineConfig } from 'vite';

const here = (path) => join(import.meta.dirname, path);

/** Writes a .br and a .gz beside each asset, so that the hub compresses nothing while it serves. */
const precompress = {
  name: 'precompress',
  generateBundle: {
    order: 'post',
    handler(_options, bundle) {
      for (const { fileName, code, source } of Object.values(bundle)) {
        if (fileName.endsWith('.html')) continue;
        const bytes = Buffer.from(code ?? source);
        this.emitFile({ type: 'asset', fileName: `${fileName}.br`, source: brotliCompressSync(bytes) });
        this.emitFile({ type: 'asset', fileName: `${fileName}.gz`, source: gzipSync(bytes, { level: 9 }) });
      }
    },
  },
};

export default defineConfig({
  root: here('public'),
  publicDir: false,
  // Relative, so that the portal works under a sub-path that the gateway knows nothing of.
  base: './',
  plugins: [precompress],
  worker: { format: 'es' },
  build: {
    outDir: here('dist/portal'),
    emptyOutDir: false,
    assetsDir: '_gatefold/assets',
    assetsInlineLimit: 0,
    modulePreload: { polyfill: false },
    reportCompressedSize: false,
    rolldownOptions: {
      input: [here('public/doc.html'), here('public/_gatefold/oauth2-callback.html')],
      checks: { bundlerTimings: false },
    },
  },
});

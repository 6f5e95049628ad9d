import js from '@eslint/js';
import globals from 'globals';
import typescript from 'typescript-eslint';

/** What each folder of src/ may import besides itself, core/ and net/. Imports point one way, down this list. */
const layers = {
  server: ['hub', 'routing', 'proxy', 'telemetry', 'config'],
  hub: [
    'features',
    'providers',
    'catalog',
    'export',
    'routing',
    'proxy',
    'discovery',
    'store',
    'telemetry',
    'config',
    'openapi',
  ],
  migration: ['providers', 'catalog', 'store', 'config', 'openapi'],
  features: ['catalog', 'routing', 'proxy', 'store', 'config', 'openapi'],
  providers: ['catalog', 'routing', 'proxy', 'discovery', 'store', 'config', 'openapi'],
  catalog: ['store', 'config', 'openapi'],
  routing: ['proxy', 'discovery', 'store', 'telemetry', 'config', 'openapi'],
  proxy: ['discovery', 'telemetry', 'config'],
  discovery: ['telemetry', 'config'],
  store: ['telemetry', 'config', 'openapi'],
  telemetry: ['config', 'openapi'],
  export: ['catalog', 'openapi'],
  config: ['openapi'],
  openapi: [],
  demo: [],
  net: [],
  core: [],
  portal: ['openapi', 'hub/api'],
};

const inBrowser = ['core', 'openapi', 'portal'];
const shared = (folder) => (inBrowser.includes(folder) ? ['core'] : ['core', 'net']);

const layerRules = Object.entries(layers).map(([folder, allowed]) => {
  const forbidden = ['cli', ...Object.keys(layers)].filter(
    (other) => other !== folder && !shared(folder).includes(other) && !allowed.includes(other),
  );
  const exceptions = allowed.filter((path) => path.includes('/')).map((path) => `(?!${path}/)`);
  const patterns = [
    {
      regex: `^(\\.\\./)+${exceptions.join('')}((${forbidden.join('|')})/|(gateway|assembly|live-rules|middleware)\\.js$)`,
      message: `src/${folder} may import only: ${allowed.join(', ') || 'itself'}.`,
    },
  ];
  if (inBrowser.includes(folder)) {
    patterns.push({ regex: '^node:', message: `src/${folder} also runs in the browser.` });
  }
  return { files: [`src/${folder}/**`], rules: { 'no-restricted-imports': ['error', { patterns }] } };
});

/** Hiding something is done once, in the view. */
const oneView = {
  regex: 'catalog/(catalog|tracker|scheduler|history/(history|archive))\\.js$',
  message: "A router reads the catalog only through the reader's view: parts.viewOf(request).",
};
const viewRule = {
  files: ['src/hub/**'],
  ignores: ['src/hub/documentation.ts', 'src/hub/document-places.ts'],
  rules: { '@typescript-eslint/no-restricted-imports': ['error', { patterns: [oneView] }] },
};

const zlibRule = {
  files: ['src/catalog/tasks/**', 'src/features/usage/**', 'src/catalog/search/**', 'src/catalog/history/**'],
  rules: {
    '@typescript-eslint/no-restricted-imports': [
      'error',
      { name: 'node:zlib', message: 'Tasks use catalog/thread-zlib.js.' },
    ],
  },
};

export default typescript.config(
  { ignores: ['dist/', '**/target/', '**/node_modules/'] },
  js.configs.recommended,
  typescript.configs.recommended,
  { languageOptions: { globals: { ...globals.node } } },
  {
    files: ['src/**/*.{ts,tsx}'],
    extends: [typescript.configs.recommendedTypeChecked],
    languageOptions: { parserOptions: { projectService: true } },
    rules: { '@typescript-eslint/explicit-module-boundary-types': 'error' },
  },
  { files: ['test/**', 'bench/**'], languageOptions: { globals: { ...globals.jest, ...globals.browser } } },
  ...layerRules,
  viewRule,
  zlibRule,
);

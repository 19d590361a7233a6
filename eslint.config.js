import { builtinModules } from 'node:module';
import js from '@eslint/js';
import globals from 'globals';
import tseslint from 'typescript-eslint';

/** A folder of src/ may import only from those after it. */
const LAYERS = [
  'cli',
  'library',
  'explorer',
  'report',
  'io',
  'pool',
  'studies',
  'inverse',
  'targets',
  'model',
  'signal',
  'physics',
  'profile',
  'common',
];
const FIRST_PORTABLE_LAYER = LAYERS.indexOf('studies');
const PORTABLE = 'This layer also runs in workers and browsers: no file system, process or console.';
const NO_EXPORTED_LET = {
  selector: 'ExportNamedDeclaration > VariableDeclaration[kind="let"]',
  message: 'The built command copies the exports of each file once, and would miss a later assignment.',
};

function layerRules(layer, depth) {
  const portable = depth >= FIRST_PORTABLE_LAYER;
  const above = [...LAYERS.slice(0, depth).map((name) => `${name}/`), 'index\\.js$'];
  const upward = `^(\\.\\.\\/)+(${above.join('|').replaceAll('/', '\\/')})`;
  const message = `src/${layer} may import only from the layers below it.`;
  const patterns = [{ regex: upward, message }];
  if (portable)
    patterns.push({ regex: `^(node:.*|piscina|${builtinModules.join('|')})$`, message: PORTABLE });
  const banned = portable ? ['process', 'console', 'Buffer', 'window', 'document'] : [];
  return {
    files: [`src/${layer}/**/*.ts`],
    rules: {
      'no-restricted-imports': ['error', { patterns }],
      'no-restricted-syntax': [
        'error',
        { selector: `ImportExpression[source.value=/${upward}/]`, message },
        NO_EXPORTED_LET,
      ],
      'no-restricted-globals': ['error', ...banned.map((name) => ({ name, message: PORTABLE }))],
    },
  };
}

export default tseslint.config(
  { ignores: ['.cache', 'dist', 'runs'] },
  js.configs.recommended,
  tseslint.configs.strict,
  { languageOptions: { globals: globals.node } },
  {
    files: ['src/**/*.ts'],
    languageOptions: { parserOptions: { projectService: true } },
    rules: {
      '@typescript-eslint/explicit-function-return-type': ['error', { allowExpressions: true }],
      '@typescript-eslint/no-floating-promises': 'error',
      '@typescript-eslint/no-unsafe-argument': 'error',
      '@typescript-eslint/no-unsafe-assignment': 'error',
      '@typescript-eslint/no-unsafe-call': 'error',
      '@typescript-eslint/no-unsafe-member-access': 'error',
      '@typescript-eslint/no-unsafe-return': 'error',
    },
  },
  LAYERS.map(layerRules),
  // The kernels are not loaded as scripts, and share their state.
  { files: ['src/physics/*/kernel/*.ts'], rules: { 'no-restricted-syntax': 'off' } },
  // AssemblyScript declares a type's operators as static methods.
  {
    files: ['src/physics/*/kernel/operators.ts'],
    rules: { '@typescript-eslint/no-extraneous-class': 'off' },
  },
);

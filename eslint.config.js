const js = require('@eslint/js');
const globals = require('globals');
const typescript = require('typescript-eslint');

module.exports = typescript.config(
  { ignores: ['dist', 'coverage', '.tocsin'] },
  js.configs.recommended,
  { languageOptions: { globals: globals.node } },
  {
    files: ['src/**/*.ts', 'migrations/**/*.ts', 'web/**/*.{ts,tsx}'],
    extends: [typescript.configs.strictTypeChecked],
    languageOptions: { parserOptions: { projectService: true } },
    rules: {
      'no-restricted-imports': [
        'error',
        {
          name: '@nestjs/swagger',
          importNames: ['ApiExcludeEndpoint', 'ApiExcludeController'],
          message: 'The access test finds routes through the OpenAPI document, so none may hide from it.',
        },
      ],
      '@typescript-eslint/explicit-function-return-type': ['error', { allowExpressions: true }],
      '@typescript-eslint/no-confusing-void-expression': [
        'error',
        { ignoreArrowShorthand: true, ignoreVoidReturningFunctions: true },
      ],
      // Views, entities and settings are classes only to carry decorators or serve as injection tokens.
      '@typescript-eslint/no-unsafe-class-instance-assignment': 'off',
      '@typescript-eslint/no-extraneous-class': ['error', { allowWithDecorator: true }],
      '@typescript-eslint/restrict-template-expressions': ['error', { allowNumber: true }],
    },
  },
  {
    files: ['web/**/*.{ts,tsx}'],
    rules: {
      'no-restricted-syntax': [
        'error',
        {
          selector: 'JSXAttribute[name.name=/^(dangerouslySetInnerHTML|innerHTML|srcdoc)$/i]',
          message: 'It reads text as markup.',
        },
      ],
      'no-restricted-properties': [
        'error',
        ...['innerHTML', 'outerHTML', 'insertAdjacentHTML', 'bindPopup', 'bindTooltip'].map((property) => ({
          property,
          message: 'It reads text as markup. Write JSX.',
        })),
      ],
    },
  },
  {
    files: ['test/**/*.js'],
    languageOptions: { globals: globals.jest },
  },
  { files: ['test/browser/*.js'], languageOptions: { globals: globals.browser } },
);

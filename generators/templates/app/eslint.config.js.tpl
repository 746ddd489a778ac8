import js from '@eslint/js';
import typescript from 'typescript-eslint';

export default [
  { ignores: ['dist', 'data', 'coverage', 'assets', '.purlin'] },
  js.configs.recommended,
  ...typescript.configs.recommended,
];

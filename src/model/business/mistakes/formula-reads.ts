import { follow, type Reached, type RuledField, type RuledModel } from './ruled-model.js';

const NAME = String.raw`[\p{ID_Start}$_][\p{ID_Continue}$]*`;
const SIGNATURE = new RegExp(
  String.raw`^(?:function\b[^(]*)?(?:\(([^()]*)\)|(${NAME}))\s*(?:=>)?(.*)$`,
  'su',
);
const NOT_CODE = /\/\/.*|\/\*[^]*?\*\/|'(?:\\.|[^'\\\n])*'|"(?:\\.|[^"\\\n])*"|`(?:\\.|[^`\\])*`/g;
const BINDINGS = new RegExp(
  String.raw`(?:\([^()]*\)(?:\s*:[^=()]+)?|${NAME})\s*=>|\b(?:const|let|var|function)\b[^=;)]*`,
  'gu',
);

/**
 * The paths that a formula plainly reads, from its record or that record's owner. Its source has to tell, since a
 * trial run would see only one branch. What it reads through a getter or another function is missed.
 */
export function readsOf(model: RuledModel, { formula = '' }: RuledField): Reached[][] {
  const [, listed, lone, body = ''] = SIGNATURE.exec(formula) ?? [];
  const parameters = (listed ?? lone ?? '').match(/\{[^]*?\}(?=\s*(?:,|$))|[^,\s][^,]*/g) ?? [];
  const code = body.replace(
    NOT_CODE,
    (text) => (text[0] === '`' && text.match(/\$\{[^}]*\}/g)?.join()) || '""',
  );
  return [model, model.owner]
    .flatMap((holder, index) => {
      const parameter = parameters.at(index)?.trim();
      if (!holder || !parameter) return [];
      const [paths, rest] = pathsFrom(parameter, code);
      // As in `sum(invoice.lines, 'amount')`, or `(line) => line.amount`.
      const names = [
        ...rest.matchAll(new RegExp(`\\.(${NAME})`, 'gu')),
        ...body.matchAll(/['"]([^'"]+)['"]\s*\)/g),
      ];
      return paths.flatMap((path) => {
        const steps = follow(holder, path);
        const { kind, target } = steps.at(-1)?.field ?? {};
        const cells = target && kind !== 'reference' ? names.map(([, name]) => follow(target, name)) : [];
        return [steps, ...cells.filter(({ length }) => length > 0).map((cell) => [...steps, ...cell])];
      });
    })
    .filter(({ length }) => length > 0);
}

/** With the code that is left without them. */
function pathsFrom(parameter: string, code: string): [paths: string[], rest: string] {
  if (parameter.startsWith('{')) {
    const outermost = parameter.slice(1, -1).replace(/\{[^{}]*\}/g, '');
    return [outermost.split(',').flatMap((member) => new RegExp(NAME, 'u').exec(member)?.[0] ?? []), code];
  }
  const name = String.raw`(?<![\p{ID_Continue}$]|[^.]\.)${parameter.replace(/[^\p{ID_Continue}]/gu, (sign) => `\\u{${sign.codePointAt(0)?.toString(16)}}`)}(?![\p{ID_Continue}$])`;
  const isShadowed = code.match(BINDINGS)?.some((binding) => new RegExp(name, 'u').test(binding));
  if (isShadowed) return [[], code];
  const read = new RegExp(String.raw`${name}((?:\s*[?!]?\.${NAME})+)`, 'gu');
  const paths = [...code.matchAll(read)].map(([, path]) => path.replace(/[\s?!]/g, '').slice(1));
  return [paths, code.replace(read, '')];
}

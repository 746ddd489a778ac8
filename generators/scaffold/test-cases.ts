import { isRuleSampled } from '../../src/factories/known-rules.js';
import type { FieldDescription, FieldKind, ModelDescription } from '../model/description.js';
import type { ScaffoldContext } from './context.js';

/** Text that is sure to make a field invalid. */
export interface Mistake {
  name: string;
  text: string;
  /** No control of the form could send it. */
  isForged?: boolean;
}

/** What a model's generated test can try, given its fields. */
export interface Cases {
  canMakeRecords: boolean;
  /** The edit form has a field that can take another value. */
  canChange: boolean;
  invalidNew?: Mistake;
  invalidEdit?: Mistake;
  /** `names` are unique together; the error is shown at `blamed`. */
  duplicates: { label: string; names: string[]; blamed: string }[];
  /** What a factory makes up, but the forms lack. */
  offForm: string[];
  /** What an edit must not be able to change. */
  unsettable: string[];
  /** What a list does not load. */
  unlisted: string[];
  /** Required fields with a rule that a factory knows nothing of. */
  doubts: { name: string; rule: string }[];
}

const TEXTS: FieldKind[] = ['text', 'multiline', 'email', 'url'];
const CONVERTED: FieldKind[] = ['integer', 'number', 'decimal', 'date', 'datetime', 'uuid'];
const CHOSEN: FieldKind[] = ['choice', 'choices', 'reference', 'boolean'];
const FILES: FieldKind[] = ['file', 'image', 'binary'];
const PACKAGES_WITHOUT_RULES = /^(purlin|typeorm|class-transformer|@nestjs\/.*)$/;
/** Not a plain literal, or one that looks around or names a Unicode property. */
const ODD_PATTERN = /^@[\w.]+\(\s*[^\s/]|\(\?<?[=!]|\\[pPbB]/;

export function casesFor({ model, formFields }: ScaffoldContext): Cases {
  const editable = formFields.filter(({ isKey }) => !isKey);
  const offForm = model.fields.filter(
    (field) => !formFields.includes(field) && !field.generated && field.kind !== 'collection',
  );
  const isFilled = (field: FieldDescription): boolean =>
    field.required ||
    !(FILES.includes(field.kind) || doubtAbout(field) || (field.target && needs(field.target, model)));
  return {
    canMakeRecords: true,
    canChange: editable.some((field) => isFilled(field) && field.choices?.values.length !== 1),
    invalidNew: mistakeIn(formFields),
    invalidEdit: mistakeIn(editable),
    duplicates: formFields
      .filter((field) => (field.unique || field.isKey) && isFilled(field))
      .map(({ name, label }) => ({ label, names: [name], blamed: name })),
    offForm: offForm.map(({ name }) => name),
    unsettable: [...model.keys, ...offForm].map(({ name }) => name),
    unlisted: model.fields.filter(({ kind }) => kind === 'binary').map(({ name }) => name),
    doubts: model.fields.flatMap((field) => {
      const rule = field.required && !field.generated && doubtAbout(field);
      return rule ? { name: field.name, rule } : [];
    }),
  };
}

/** The most everyday one that these fields allow. */
function mistakeIn(fields: FieldDescription[]): Mistake | undefined {
  const first = (kinds: FieldKind[], among = fields): string | undefined =>
    among.find(({ kind }) => kinds.includes(kind))?.name;
  const required = fields.filter((field) => field.required);
  const candidates = [
    { name: first(TEXTS, required), text: '' },
    { name: first(CONVERTED), text: 'nonsense' },
    { name: first(['html'], required), text: '' },
    { name: first(TEXTS), text: '<script>' },
    { name: first(CHOSEN), text: 'nonsense', isForged: true },
  ];
  return candidates.find(({ name }) => name !== undefined) as Mistake | undefined;
}

function doubtAbout({ decorators }: FieldDescription): string | undefined {
  return decorators.find(({ name, from = '', code }) => {
    if (from !== 'class-validator') return !PACKAGES_WITHOUT_RULES.test(from);
    return name === 'Matches' ? ODD_PATTERN.test(code) : !isRuleSampled(name);
  })?.name;
}

function requiredBy({ fields }: ModelDescription): ModelDescription[] {
  return fields.flatMap(({ kind, required, target }) => (kind === 'reference' && required && target) || []);
}

function needs(model: ModelDescription, other: ModelDescription): boolean {
  const needed = new Set([model]);
  for (const each of needed) for (const next of requiredBy(each)) needed.add(next);
  return needed.has(other);
}

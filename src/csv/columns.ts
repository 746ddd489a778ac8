import { askedBy } from '../binding/transition-form.js';
import { leavesOf, type Field } from '../model/field.js';
import { kinds } from '../model/kinds.js';
import { ModelMetadata } from '../model/model-metadata.js';
import { mayReadField, mayWriteField } from '../records/access/rights.js';
import { isTenantField } from '../records/access/tenancy.js';
import { isAmong } from '../records/rules/locks.js';
import { t } from '../support/translate.js';
import { squash } from '../cells/cell-text.js';
import { CsvRefusal } from './problem.js';
import { excerpt } from '../cells/unclear-cell.js';
import type { Row } from './read-table.js';

/** A column of the file that stands for a field. */
export interface FileColumn {
  index: number;
  heading: string;
  field: Field;
}

/**
 * The fields that fit in a cell and exist for the actor, with the key. Someone who has one tenant has no use for its column.
 * `names` limits them; an embedded field stands for its members.
 */
export function cellFieldsOf(model: ModelMetadata, names?: readonly string[]): Field[] {
  const all = leavesOf(model.fields)
    .filter(({ kind, upload }) => !upload && kinds[kind].cell)
    .filter((field) => (isTenantField(model, field) ? mayWriteField : mayReadField)(model, field));
  if (!names) return all;
  const named = names.flatMap((name) => {
    // An allow-list may name the cells of owned rows, which no file holds.
    if (model.field(name.split('.')[0]).kind !== 'rows') model.field(name);
    return all.filter((field) => field.name === name || field.name.startsWith(`${name}.`));
  });
  return [...new Set([...model.keys, ...named])];
}

/** The fields that a model's rules fill in: the derived ones, and those that its transitions ask for. */
export function ruledFieldsOf(model: ModelMetadata): Field[] {
  const asked = [...(model.workflow?.transitions.values() ?? [])].flatMap(askedBy);
  return cellFieldsOf(model).filter(({ derived, name }) => derived ?? isAmong(name, asked));
}

/** Matches a file's headings to fields, by property or by label. */
export class Headings {
  private readonly byText = new Map<string, Field[]>();

  constructor(
    private readonly model: ModelMetadata,
    readonly fields: readonly Field[],
    /** An export has these too. They are known, so that none is taken for another field. */
    private readonly passedOver: readonly Field[] = [],
  ) {
    const spellings: ((field: Field) => string[])[] = [
      ({ name }) => [name],
      (field) => [field.name, this.labelOf(field)].map(squash),
      (field) => this.otherNamesOf(field).map(squash),
    ];
    // A closer spelling wins; among equals, every field is kept, so that a doubt can be reported.
    for (const spell of spellings) {
      const taken = new Set(this.byText.keys());
      for (const field of [...fields, ...passedOver]) {
        for (const text of new Set(spell(field))) {
          if (text && !taken.has(text)) this.byText.set(text, [...(this.byText.get(text) ?? []), field]);
        }
      }
    }
  }

  /** The label, unless it would be read back as another field. */
  headingOf(field: Field): string {
    const label = this.labelOf(field);
    const [found, other] = this.fieldsNamed(label);
    return found === field && !other ? label : field.name;
  }

  score(cells: readonly string[]): number {
    return new Set(cells.flatMap((cell) => this.fieldsNamed(cell).slice(0, 1))).size;
  }

  match({ number, cells }: Row): { columns: FileColumn[]; ignored: string[] } {
    const columns: FileColumn[] = [];
    const ignored: string[] = [];
    for (const [index, heading] of cells.entries()) {
      const [field, other] = this.fieldsNamed(heading);
      const twin = columns.find((column) => column.field === field);
      if (other) {
        const values = { heading, one: field.name, other: other.name };
        throw new CsvRefusal(
          t('The heading "{heading}" could be {one} or {other}. Use one of those.', values),
          number,
        );
      }
      if (twin) {
        const values = { one: twin.heading, other: heading };
        throw new CsvRefusal(
          t('The columns "{one}" and "{other}" are for the same field. Remove one.', values),
          number,
        );
      }
      if (field && !this.passedOver.includes(field)) columns.push({ index, heading, field });
      else if (heading.trim()) ignored.push(excerpt(heading));
    }
    if (columns.length > 0) return { columns, ignored };
    throw new CsvRefusal(
      t('No heading in the file names a field. It starts with "{found}", and may have: {expected}.', {
        found: excerpt(cells.join(', ')),
        expected: this.fields.map((field) => this.headingOf(field)).join(', '),
      }),
    );
  }

  private fieldsNamed(heading: string): Field[] {
    if (heading.length > 200) return [];
    return this.byText.get(heading) ?? this.byText.get(squash(heading)) ?? [];
  }

  private labelOf(field: Field, translate: (label: string) => string = t): string {
    const parts = field.name.split('.');
    const path = parts.map((_part, at) => this.model.field(parts.slice(0, at + 1).join('.')));
    return path.map(({ label }) => translate(label)).join(': ');
  }

  /** Such as `category_id`, `Product name`, and `City` for `address.city`. */
  private otherNamesOf(field: Field): string[] {
    const own = [this.labelOf(field, String), t(field.label), `${this.model.label} ${field.name}`];
    if (!field.target) return own;
    const related = ModelMetadata.targetOf(field).fields.filter(
      ({ isKey, name }) => isKey || name === 'name',
    );
    return [...own, ...['id', ...related.map(({ name }) => name)].map((name) => `${field.name} ${name}`)];
  }
}

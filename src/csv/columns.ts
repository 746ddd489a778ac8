import { cellsOf } from '../binding/allow-list.js';
import { leavesOf, type Field } from '../model/field.js';
import { ModelMetadata } from '../model/model-metadata.js';
import { isWithheld } from '../model/withheld.js';
import { t } from '../support/translate.js';
import { squash } from '../cells/cell-text.js';
import { CsvRefusal } from './problem.js';
import { excerpt } from '../cells/unclear-cell.js';
import type { Row } from './read-table.js';
import { cellFieldsOf } from './cell-fields.js';
import { isRowField, rowFieldsOf } from './row-fields.js';
import { VERSION_HEADING } from './row-version.js';

/** A column of the file that stands for a field. */
export interface FileColumn {
  index: number;
  heading: string;
  field: Field;
}

/** What a file's headings say of its columns. */
export interface Layout {
  columns: FileColumn[];
  /** Those for a field that the file cannot set. */
  passedOver: FileColumn[];
  /** The headings of those, and of the columns that name no field. */
  ignored: string[];
  /** The index of the column of versions. */
  version?: number;
}

/** The headings of a file that can set the fields of a form's allow-list. */
export function headingsFor(model: ModelMetadata, allowed: readonly Field[]): Headings {
  const names = leavesOf(allowed).flatMap((field) =>
    field.kind === 'rows' ? leavesOf(cellsOf(field)).map(({ name }) => `${field.name}.${name}`) : field.name,
  );
  const cells = rowFieldsOf(model, names).filter(({ derived, list }) => !derived && !isWithheld(model, list));
  const fields = [...cellFieldsOf(model, names), ...cells];
  const others = [...cellFieldsOf(model), ...rowFieldsOf(model)].filter(
    ({ name }) => !fields.some((field) => field.name === name),
  );
  return new Headings(model, fields, others);
}

/** Matches a file's headings to fields, by property or by label. */
export class Headings {
  private readonly byText = new Map<string, Field[]>();

  constructor(
    private readonly model: ModelMetadata,
    readonly fields: readonly Field[],
    /** An export may have these too. They are known, so that none is taken for another field. */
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
    return found?.name === field.name && !other ? label : field.name;
  }

  score(cells: readonly string[]): number {
    return new Set(cells.flatMap((cell) => this.fieldsNamed(cell).slice(0, 1))).size;
  }

  match({ number, cells }: Row): Layout {
    const columns: FileColumn[] = [];
    const passedOver: FileColumn[] = [];
    const ignored: string[] = [];
    const version = cells.findIndex((heading) => heading.trim() === VERSION_HEADING);
    for (const [index, heading] of cells.entries()) {
      if (index === version) continue;
      const named = this.fieldsNamed(heading);
      const [field, other] = named.filter((each) => !this.passedOver.includes(each));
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
      if (field) columns.push({ index, heading: heading.trim(), field });
      else if (heading.trim()) ignored.push(excerpt(heading.trim()));
      if (!field && named.length > 0) passedOver.push({ index, heading, field: named[0] });
    }
    if (columns.length > 0)
      return { columns, passedOver, ignored, version: version < 0 ? undefined : version };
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
    const path = isRowField(field)
      ? [field.list, ...pathTo(ModelMetadata.targetOf(field.list), field.cell)]
      : pathTo(this.model, field);
    return path.map(({ label }) => translate(label)).join(': ');
  }

  /** Such as `category_id`, `Product name`, and `City` for `address.city`. */
  private otherNamesOf(field: Field): string[] {
    // "Quantity" alone is too little to make owned rows of a file's lines.
    const own = isRowField(field)
      ? [this.labelOf(field, String), `${ModelMetadata.targetOf(field.list).label} ${field.cell.name}`]
      : [this.labelOf(field, String), t(field.label), `${this.model.label} ${field.name}`];
    if (!field.target) return own;
    const related = ModelMetadata.targetOf(field).fields.filter(
      ({ isKey, name }) => isKey || name === 'name',
    );
    return [...own, ...['id', ...related.map(({ name }) => name)].map((name) => `${field.name} ${name}`)];
  }
}

function pathTo(model: ModelMetadata, { name }: Field): Field[] {
  const parts = name.split('.');
  return parts.map((_part, at) => model.field(parts.slice(0, at + 1).join('.')));
}

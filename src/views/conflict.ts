import { isKept } from '../binding/form-rows.js';
import type { EditForm } from '../binding/form.js';
import { choiceIn } from '../binding/read-upload.js';
import { leavesOf, type Field } from '../model/field.js';
import type { Locale } from '../locale/locale.js';
import { ModelMetadata } from '../model/model-metadata.js';
import { formatValue, isSameValue, itemsOf } from '../model/values.js';
import { t } from '../support/translate.js';
import { readProperty } from '../support/types.js';
import { controlIdOf } from './bound-field.js';

/** A value of a stale form that is not the stored one. A row that one side lacks is left out there. */
export interface Difference {
  label: string;
  /** Of its control. */
  id: string;
  saved?: string;
  typed?: string;
}

/** Compares only what was posted, so that it shows no more of the record than the form does, and no password. */
export class Conflict {
  constructor(
    private readonly form: EditForm<object>,
    private readonly locale: Locale,
  ) {}

  get differences(): Difference[] {
    const { type, draft, original } = this.form;
    return leavesOf(ModelMetadata.of(type).fields).flatMap((field) =>
      field.kind === 'rows' ? this.inRows(field) : this.inField(field, draft, original),
    );
  }

  private inField(field: Field, draft: object, stored: object, prefix = ''): Difference[] {
    const name = prefix + field.name;
    const [mine, theirs] = [draft, stored].map((record) => readProperty(record, field.name));
    const isUnreadable = mine === undefined && this.form.typed.get(name)?.some(Boolean);
    const isPosted = this.form.typed.has(name) || choiceIn(this.form, name) !== undefined;
    if (!isPosted || (!isUnreadable && isSameValue(field, mine, theirs))) return [];
    const [saved, typed] = [this.textOf(field, stored), this.textOf(field, draft, prefix)];
    return [{ label: this.labelOf(field, prefix), id: controlIdOf(name), saved, typed }];
  }

  private inRows(list: Field): Difference[] {
    if (!this.form.rows.has(list.name)) return [];
    const model = ModelMetadata.targetOf(list);
    const cells = this.postedCells(list);
    const posted = new Set(itemsOf(readProperty(this.form.draft, list.name)));
    const rows = [...(this.form.rows.get(list.name)?.values() ?? [])];
    const stored = new Map(
      itemsOf(readProperty(this.form.original, list.name)).map((row) => [model.keyOf(row), row]),
    );
    const summary = (row: object, prefix?: string): string =>
      cells
        .map((cell) => this.textOf(cell, row, prefix))
        .filter(Boolean)
        .join(' · ') || model.nameOf(row);

    const found = rows.flatMap((row, index): Difference[] => {
      if (!isKept(row) || !posted.has(row.draft)) return [];
      const label = t('{list}, row {number}', { list: t(list.label), number: index + 1 });
      const key = row.original && model.keyOf(row.original);
      const twin = key === undefined ? undefined : stored.get(key);
      if (key === undefined || !twin)
        return [{ label, id: controlIdOf(row.prefix), typed: summary(row.draft, row.prefix) }];
      stored.delete(key);
      return cells
        .flatMap((cell) => this.inField(cell, row.draft, twin, row.prefix))
        .map((difference) => ({ ...difference, label: `${label}: ${difference.label}` }));
    });
    const onlySaved = [...stored.values()].map((row) => ({
      label: t(list.label),
      id: controlIdOf(list.name),
      saved: summary(row),
    }));
    return [...found, ...onlySaved];
  }

  private postedCells(list: Field): Field[] {
    const names = [...this.form.typed.keys()].filter((name) => name.startsWith(`${list.name}[`));
    const posted = new Set(names.map((name) => name.slice(name.indexOf('].') + 2)));
    return leavesOf(ModelMetadata.targetOf(list).fields).filter(({ name }) => posted.has(name));
  }

  /** With the `prefix` of a posted record, what could not be read is given as it was typed. */
  private textOf(field: Field, record: object, prefix?: string): string {
    const value = readProperty(record, field.name);
    const typed = value === undefined && prefix !== undefined && this.form.typed.get(prefix + field.name);
    return typed ? typed.join(', ') : formatValue(field, value, this.locale);
  }

  /** Two addresses each have a city. */
  private labelOf({ name, label }: Field, prefix: string): string {
    const outer = !prefix && name.includes('.') && ModelMetadata.of(this.form.type).field(name.split('.')[0]);
    return outer ? `${t(outer.label)}: ${t(label)}` : t(label);
  }
}

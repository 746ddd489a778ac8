import type { Field } from '../model/field.js';
import { ModelMetadata } from '../model/model-metadata.js';
import { PurlinError } from '../support/errors.js';

/** The fields of each row that a form may set. */
export function cellsOf(rows: Field): readonly Field[] {
  return withoutDerived(shownCellsOf(rows));
}

/** A rule gives a derived field its value, so what a request sends for it is ignored. */
export function withoutDerived(fields: readonly Field[]): readonly Field[] {
  return fields.some(({ derived }) => derived) ? fields.filter(({ derived }) => !derived) : fields;
}

/** The fields of each row that a table shows: all but a generated key and the reference to the parent. */
export function shownCellsOf(rows: Field): readonly Field[] {
  return (
    rows.members ??
    ModelMetadata.targetOf(rows).fields.filter(
      (field) => !whyNotSettable(field) && field.name !== rows.inverse,
    )
  );
}

/** The cell that takes each of several files, where a row has just one that could. */
export function fileCellOf(rows: Field): Field | undefined {
  const [cell, other] = cellsOf(rows).filter(({ upload }) => upload);
  return other ? undefined : cell;
}

/** The fields that `names` allow. `address` opens all its members, and `address.city` only that one. */
export function allowedFields(model: ModelMetadata, names: readonly string[], where: string): Field[] {
  const choose = (find: (name: string) => Field, paths: readonly string[], inverse?: string): Field[] =>
    [...new Set(paths.map((path) => path.split('.')[0]))].map((name) => {
      const field = find(name);
      const refuse = (reason: string): never => {
        throw new PurlinError(
          `${where} cannot bind "${field.name}": ${reason}. Take it out of the list of fields.`,
        );
      };
      const reason =
        field.name === inverse ? 'a row belongs to the record that it is saved with' : whyNotSettable(field);
      if (reason) refuse(reason);
      if (paths.includes(name)) return field;
      const inner = paths
        .filter((path) => path.startsWith(`${name}.`))
        .map((path) => path.slice(name.length + 1));
      if (field.kind === 'embedded')
        return { ...field, members: choose((member) => find(`${name}.${member}`), inner) };
      if (field.kind !== 'rows')
        return refuse(`only an embedded value or owned rows have members such as "${inner[0]}"`);
      return {
        ...field,
        members: choose((cell) => ModelMetadata.targetOf(field).field(cell), inner, field.inverse),
      };
    });
  return choose((name) => model.field(name), names).filter(({ derived }) => !derived);
}

/** The allowed field that a form posts under `name`, such as `lines[3].product`. */
export function fieldPostedAs(fields: readonly Field[], name: string): Field | undefined {
  for (const field of fields) {
    if (field.name === name) return field;
    if (field.kind === 'embedded' && name.startsWith(`${field.name}.`))
      return fieldPostedAs(field.members ?? [], name);
    if (field.kind === 'rows' && name.startsWith(`${field.name}[`) && name.includes('].')) {
      return fieldPostedAs(cellsOf(field), name.slice(name.indexOf('].') + 2));
    }
  }
  return undefined;
}

function whyNotSettable({ generated, kind }: Field): string | undefined {
  if (generated) return 'the database gives its value';
  return kind === 'collection' ? 'its records are saved by their own forms' : undefined;
}

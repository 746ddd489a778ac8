import { fileCellOf } from '../../binding/allow-list.js';
import { CELLS_PREFIX, COLUMNS_PREFIX, FILES_PREFIX, PASTE_FIELD } from '../../binding/form-commands.js';
import type { FormRow } from '../../binding/form-rows.js';
import { Locale } from '../../locale/locale.js';
import type { Field } from '../../model/field.js';
import { formatSize } from '../../model/upload.js';
import { Screens } from '../../support/screens.js';
import { t } from '../../support/translate.js';
import type { BoundField } from '../bound-field.js';
import { presenceIn } from '../field-rights.js';
import { hiddenInput, type Html } from '../html.js';
import type { PageRender } from '../page-render.js';

/** Rows that can be moved keep their indexes, and are read in the order of these. */
export function placeInOrder({ metadata, name }: BoundField, { prefix }: FormRow): Html | '' {
  return metadata.position ? hiddenInput(`${name}._order`, prefix.slice(name.length + 1, -2)) : '';
}

/** What `_row-tools` needs, for the ways to add many rows at once to a table that has these columns. */
export function rowTools(page: PageRender, { form, metadata, name }: BoundField, columns: Field[]): object {
  // Only the form's own lists, and not those within a row.
  if (name !== metadata.name || !page.get(Screens).addManyRows) return {};
  const entered = columns.filter((cell) => presenceIn(form, `${name}[__index__].${cell.name}`) === 'editor');
  const file = entered.find((cell) => cell.name === fileCellOf(metadata)?.name);
  return {
    files: file?.upload && {
      control: {
        name: FILES_PREFIX + name,
        accept: file.upload.types.join(',') || undefined,
        'data-file-cell': file.name,
      },
      limits: t('Each becomes a row, and can be up to {size}.', {
        size: formatSize(file.upload.maxBytes, page.get(Locale)),
      }),
    },
    paste: !columns.some(({ upload }) => upload) && {
      name: CELLS_PREFIX + name,
      text: form.typed.get(CELLS_PREFIX + name)?.[0] ?? '',
      columns: hiddenInput(COLUMNS_PREFIX + name, columns.map((cell) => cell.name).join(',')),
      headings: columns.map(({ label }) => t(label)).join(', '),
      button: { name: PASTE_FIELD, value: name },
    },
  };
}

import { isAudit, totalsOf } from '../../src/model/field-roles.js';
import { kinds } from '../../src/model/kinds.js';
import { PDF_PACKAGES } from '../../src/pdf/options.js';
import type { App } from '../app/app.js';
import { readIfExists } from '../app/files.js';
import type { FieldDescription } from '../model/description.js';
import { copyOfView } from '../plan/own-views.js';
import { TEMPLATE_SUFFIX, TEMPLATES } from '../render/templates.js';
import type { ScaffoldContext } from './context.js';
import type { Part } from './parts.js';

/** Where a record's fields go on its document. */
interface PrintLayout {
  number?: FieldDescription;
  /** The reference to whom it is sent, and that model's address. */
  addressee?: { field: FieldDescription; address: FieldDescription };
  facts: FieldDescription[];
  tables: { list: FieldDescription; columns: (FieldDescription & { isNumeric: boolean })[] }[];
  totals: FieldDescription[];
  texts: FieldDescription[];
  /** The names of the fields that it lacks because only some users may read them. */
  restricted: string[];
}

/** The view of a record's document, and the letterhead that all documents share. */
export const planPrint: Part = (app, context) => {
  const { area, subject, folder, printAction, controller } = context;
  if (!printAction) return [];
  const views = `areas/${area}/views/${folder}`;
  const printed = layoutOf(context, takenOutOf(app, `${views}/details.njk`));
  const view = app.templates.render('scaffold/views/print.njk', `${views}/print.njk`, {
    ...context,
    printed,
  });
  const letterhead = copyOfView('_letterhead');
  // Only with the first run, so that one which the user has deleted stays away.
  const isFirst = app.records.baseOf(view.path) === undefined;
  const template = `controller/${context.options.repository ? 'repository' : 'direct'}.ts`;
  const own = readIfExists(app.root, `${TEMPLATES}/${template}${TEMPLATE_SUFFIX}`);
  const notes = [
    isFirst && !app.has(letterhead.path) && `Put your name and address in ${letterhead.path}.`,
    isFirst &&
      printed.restricted.length > 0 &&
      `${view.path} leaves out what only some users may read: ${printed.restricted.join(', ')}. Add what everyone who gets the document may see.`,
    own?.includes('_print') === false &&
      `${controller.file} does not print, because your own template is older than --print. Run "purlin eject ${template} --force", make your changes again, and scaffold again.`,
  ].filter((note) => note !== false);
  return [{ subject, files: isFirst ? [view, letterhead] : [view], notes, packages: PDF_PACKAGES }];
};

function layoutOf(
  { model, detailFields, collections }: ScaffoldContext,
  isTakenOut: (name: string) => boolean,
): PrintLayout {
  const restricted: string[] = [];
  // A document goes to outsiders, and would show them all that its sender may read.
  const isForAll = (field: FieldDescription, holder?: FieldDescription): boolean => {
    if (!isRestricted(field)) return true;
    restricted.push(holder ? `${holder.name}.${field.name}` : field.name);
    return false;
  };
  const fields = detailFields.filter(
    (field) => isPrintable(field) && !isTakenOut(field.name) && isForAll(field),
  );
  const number = fields.find(({ numbering }) => numbering);
  const [addressee] = fields.flatMap((field) => {
    const address = field.kind === 'reference' && field.target?.fields.find(isAddress);
    return address && field.required && isForAll(address, field) ? [{ field, address }] : [];
  });
  const totals = totalsOf(model).filter((field) => fields.includes(field));
  const texts = fields.filter(({ kind }) => kind === 'multiline' || kind === 'html');
  const tables = collections
    .filter((list) => list.kind === 'rows' && !isTakenOut(list.name) && isForAll(list))
    .map((list) => ({
      list,
      columns: (list.target?.fields ?? [])
        .filter((field) => isPrintable(field) && !field.generated && !field.isOwner && !field.tenant)
        .filter((field) => isForAll(field, list))
        .map((field) => ({ ...field, isNumeric: Boolean(kinds[field.kind].numeric) })),
    }));
  const placed = [number, addressee?.field, ...totals, ...texts];
  return {
    number,
    addressee,
    facts: fields.filter((field) => !placed.includes(field)),
    tables,
    totals,
    texts,
    restricted,
  };
}

function isPrintable(field: FieldDescription): boolean {
  const isSecret = field.decorators.some(({ name }) => name === 'Secret');
  return (
    !isSecret && !isAudit(field) && !['password', 'file', 'binary', 'collection', 'rows'].includes(field.kind)
  );
}

function isRestricted({ access, members = [] }: FieldDescription): boolean {
  return Boolean(access?.read) || members.some(isRestricted);
}

function isAddress({ name, kind }: FieldDescription): boolean {
  return /^(postal|billing)?address$/i.test(name) && ['embedded', 'multiline', 'text'].includes(kind);
}

/** What the user has removed from the details page must not come back on paper. */
function takenOutOf(app: App, path: string): (name: string) => boolean {
  const [base = '', current = ''] = [app.records.baseOf(path), readIfExists(app.root, path)];
  const live = current.replace(/\{#[^]*?#\}/g, '');
  return (name) =>
    base.includes(`"${name}"`) && ![`"${name}"`, `'${name}'`].some((text) => live.includes(text));
}

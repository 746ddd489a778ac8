import { kinds } from '../../src/model/kinds.js';
import { kebabCase } from 'change-case';
import type { App } from '../app/app.js';
import type { Exported, FieldDescription, ModelDescription } from '../model/description.js';
import type { Subject } from '../plan/plan.js';
import type { GenerationRecord } from '../plan/records.js';
import { actionsOf, type ActionDescription } from './actions.js';
import { chooseColumns, inReadingOrder, spareColumns, type ColumnChoice } from './list-columns.js';
import { hasTotal } from './list-totals.js';
import { arrangedViews, detailsLayout, formLayout, type PageLayout } from './page-layout.js';
import { removalOf, stepsOf, type Removal, type StepDescription } from './steps.js';

/** What the command line said. Whatever it leaves out is as in the last run. */
export interface GivenOptions {
  area?: string;
  roles?: string[];
  public?: boolean;
  repository?: boolean;
  dialogs?: boolean;
  api?: boolean;
  print?: boolean;
  live?: boolean;
  /** The controller's class, when it is not named after the model. */
  controller?: string;
  /** Edited files will be replaced. */
  force?: boolean;
}

/** Kept in the model's record. */
export type ScaffoldOptions = {
  repository: boolean;
  /** Links open the forms in a dialog. */
  dialogs: boolean;
  /** There is a JSON controller beside the pages. */
  api?: boolean;
  /** Each record has a PDF document. */
  print?: boolean;
  /** The list, details and edit form follow changes by others. */
  live?: boolean;
  /** The controller needs a signed-in user, with one of `roles` if there are any. */
  authorize: boolean;
  roles: string[];
  columns: ColumnChoice;
};

/** What the templates of a model's pages get. */
export interface ScaffoldContext {
  model: ModelDescription;
  /** The area of the pages, which need not be the model's own. */
  area: string;
  /** Whose record the pages are kept in. */
  subject: Subject;
  options: ScaffoldOptions;
  controller: Exported;
  repository: Exported;
  implementation: Exported;
  /** `order-lines`: the controller's name in links, and the folder of its views. */
  folder: string;
  /** The same, as a URL spells it. */
  route: string;
  formFields: FieldDescription[];
  /** What a request may set: `name`, `address`, `lines.quantity`. */
  allowed: string[];
  /** What an export has although no form sets it, but for what the model's rules fill in. */
  readOnly: string[];
  /** False where the app's own copy of a template knows only of the CSV export. The others then keep to that too. */
  workbooks: { inController: boolean; inList: boolean };
  listFields: FieldDescription[];
  /** The columns that a user may add to the list. */
  spareFields: FieldDescription[];
  /** The names of the columns that are added up. */
  totalled: string[];
  detailFields: FieldDescription[];
  /** Listed below the details: one-to-many, the far side of a many-to-many, and owned rows. */
  collections: FieldDescription[];
  layout: PageLayout;
  /** The model's transitions, and then restoring, if it is archivable. */
  steps: StepDescription[];
  removal: Removal;
  /** The buttons that `purlin generate action` added. */
  actions: ActionDescription[];
  /** The name of the action that answers with a record's PDF, if there is one. */
  printAction?: string;
}

export function scaffoldContext(
  app: App,
  model: ModelDescription,
  area: string,
  given: GivenOptions,
): ScaffoldContext {
  const { name, pluralName, fields } = model;
  const usual = `${pluralName}Controller`;
  const controller = given.controller ?? usual;
  const subject = { area, name: controller === usual ? name : controller };
  const folder = folderOf(controller);
  const actions = actionsOf(app, subject);
  const remembered: Partial<ScaffoldOptions> & { arranged?: unknown } = app.records.of(subject).options;
  const arranged = arrangedViews(app, `areas/${area}/views/${folder}`, remembered.arranged, given.force);
  // An unedited list that an older Purlin chose is chosen again.
  const choosesAnew = arranged.includes('index') && remembered.arranged === undefined;
  const options = {
    repository: given.repository ?? remembered.repository ?? true,
    api: given.api ?? remembered.api,
    print: given.print ?? remembered.print,
    live: given.live ?? remembered.live,
    // A table of rows needs the room of a page.
    dialogs: given.dialogs ?? remembered.dialogs ?? !fields.some(({ kind }) => kind === 'rows'),
    ...accessOf(app, given, remembered),
    columns: chooseColumns(model, choosesAnew ? undefined : remembered.columns),
  };
  const formFields = fields.filter(({ settable }) => settable);
  const collections = fields.filter(({ kind }) => kind === 'collection' || kind === 'rows');
  const listFields = fields.filter((field) => options.columns.shown.includes(field.name));
  const detailFields = fields.filter(
    (field) =>
      !field.generated &&
      !field.tenant &&
      field.kind !== 'password' &&
      field.derived !== 'archive' &&
      !collections.includes(field),
  );
  const steps = stepsOf(model, actions);
  const printAction = [...steps, ...actions].some(({ action }) => action === 'print') ? 'printPdf' : 'print';
  const template = `controller/${options.repository ? 'repository' : 'direct'}.ts`;
  const inController = app.templates.allHave('listExport', template, 'controller/_csv.ts');
  const repositoryFile = `areas/${model.area}/repositories/${kebabCase(name)}.repository.ts`;
  return {
    model,
    area,
    subject,
    options,
    controller: {
      name: controller,
      file: `areas/${area}/controllers/${folder}.controller.ts`,
    },
    // Its file imports Purlin's CrudRepository and TypeOrmRepository.
    repository: { name: `${name.replace(/^(Crud|TypeOrm)$/, '$1Model')}Repository`, file: repositoryFile },
    implementation: { name: `TypeOrm${name}Repository`, file: repositoryFile },
    folder,
    route: encodeURI(folder),
    formFields,
    allowed: formFields.flatMap(allowedBy),
    readOnly: fields.flatMap(readOnlyIn),
    workbooks: {
      inController,
      inList: inController && app.templates.allHave('exportMenu', 'scaffold/views/index.njk'),
    },
    listFields: arranged.includes('index') ? inReadingOrder(model, listFields) : listFields,
    // A field may have been taken out of views that were edited before, and must not come back as a column.
    spareFields:
      arranged.includes('index') && arranged.includes('details') ? spareColumns(model, options.columns) : [],
    totalled: fields.filter((field) => hasTotal(model, field)).map(({ name }) => name),
    detailFields,
    collections,
    layout: {
      arranged,
      form: formLayout(model, arranged.includes('_form')),
      details: detailsLayout(model, detailFields, collections, arranged.includes('details')),
    },
    actions,
    steps,
    printAction: options.print ? printAction : undefined,
    removal: removalOf(model),
  };
}

function allowedBy({ name, kind, target, members = [] }: FieldDescription): string[] {
  if (kind !== 'rows' && members.every(({ settable }) => settable)) return [name];
  const inner = (kind === 'rows' && target ? target.fields : members).filter(({ settable }) => settable);
  return inner.flatMap(allowedBy).map((member) => `${name}.${member}`);
}

function readOnlyIn(field: FieldDescription): string[] {
  const { name, kind, target, members = [] } = field;
  const isRuled = field.derived ?? field.tenant ?? field.askedBy;
  if (field.isKey || field.isOwner || field.isUndeclared || isRuled) return [];
  if (!field.settable)
    return kinds[kind].cell === 'secret' || !(kinds[kind].cell || kind === 'rows') ? [] : [name];
  const inner = kind === 'rows' && target ? target.fields : members;
  return inner.flatMap(readOnlyIn).map((member) => `${name}.${member}`);
}

/** `OrderLinesController` gives `order-lines`, as it does in the running app. */
export function folderOf(controller: string): string {
  return kebabCase(controller.replace(/(?<=.)Controller$/, ''));
}

/** Whether a record is that of a controller for the model. The model's file may have moved within its area. */
export function hasPagesFor(record: GenerationRecord, model: ModelDescription): boolean {
  const { modelName = record.name, model: file } = record.options;
  if (record.generator || !('repository' in record.options) || modelName !== model.name) return false;
  return record.area === model.area || file === model.file;
}

export function accessOf(
  app: App,
  given: GivenOptions,
  remembered: Partial<ScaffoldOptions>,
): Pick<ScaffoldOptions, 'authorize' | 'roles'> {
  if (given.roles) return { authorize: true, roles: given.roles };
  if (given.public !== undefined) return { authorize: !given.public, roles: [] };
  return { authorize: remembered.authorize ?? app.hasAccounts, roles: remembered.roles ?? [] };
}

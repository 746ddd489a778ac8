import { kebabCase } from 'change-case';
import { humanize } from '../../src/support/words.js';
import { App } from '../app/app.js';
import { checkAreaName, classNameFor } from '../app/names.js';
import type { FieldDescription, ModelDescription } from '../model/description.js';
import { ModelReader } from '../model/model-reader.js';
import { copyOfView } from '../plan/own-views.js';
import type { WriteOptions } from '../plan/plan.js';
import { writePlans } from '../plan/writer.js';
import { APP_MODULE, areaFileOf, planArea } from '../scaffold/area.js';
import { hasPagesFor } from '../scaffold/context.js';

type Options = WriteOptions & { area?: string; model?: string };

export async function generateMail(given: string, options: Options): Promise<void> {
  const app = new App();
  const stem = classNameFor(given, 'a mail').replace(/(?<=.)Mail$/, '');
  const [name, view] = [`${stem}Mail`, kebabCase(stem)];
  const [model] = options.model ? new ModelReader(app.root, options.area).read([options.model]) : [];
  const area = checkAreaName(options.area ?? model?.area ?? app.currentArea);
  const mail = { name, file: `areas/${area}/mail/${view}.mail.ts` };
  const context = {
    mail,
    model,
    subject: humanize(stem),
    number: model?.fields.find(({ numbering, access }) => numbering && !access?.read),
    details: `${stem}Details`,
    recipient: model && recipientOf(model),
    attachesPdf:
      Boolean(model) && app.records.all.some((record) => hasPagesFor(record, model) && record.options.print),
    appModule: APP_MODULE,
  };
  const kind = model ? 'record' : 'plain';
  const files = [
    app.templates.render(`mail/${kind}/mail.ts`, mail.file, context),
    app.templates.render(`mail/${kind}/view.njk`, `areas/${area}/views/mail/${view}.njk`, context),
    app.templates.render(`mail/${kind}/spec.ts`, `test/${area}/${view}.mail.spec.ts`, context),
    copyOfView('_mail'),
  ];
  const plan = {
    subject: { area, name },
    files,
    registrations: [{ file: areaFileOf(area), list: 'providers' as const, symbol: mail }],
    options: { modelName: model?.name },
    notes: [`Inject ${name} and call its send(). Until SMTP_URL is set, mail lands at /_purlin/mail.`],
  };
  await writePlans(app.root, [planArea(app, area), plan], options);
}

/** The path to an address that every record has: its own, or that of a record which it refers to. */
function recipientOf({ fields }: ModelDescription): string | undefined {
  const isEmail = ({ name, kind, required, access, decorators }: FieldDescription): boolean =>
    required &&
    !access?.read &&
    (kind === 'email' ||
      (kind === 'text' && /^email$/i.test(name)) ||
      decorators.some((each) => each.name === 'IsEmail'));
  const related = fields
    .filter(({ kind, required, derived, tenant }) => kind === 'reference' && required && !derived && !tenant)
    .flatMap(({ name, target }) =>
      (target?.fields ?? []).filter(isEmail).map((email) => `${name}.${email.name}`),
    );
  return fields.find(isEmail)?.name ?? related[0];
}

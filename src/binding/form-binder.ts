import { enterableFields } from '../records/access/fields.js';
import type { Problem } from '../records/refusals.js';
import type { Repositories } from '../records/repository.js';
import type { RequestValues } from '../http/request-values.js';
import type { Field } from '../model/field.js';
import { ModelMetadata } from '../model/model-metadata.js';
import { isSameValue } from '../model/values.js';
import { readProperty } from '../support/types.js';
import { withoutDerived } from './allow-list.js';
import { Binding, type Holder } from './binding.js';
import { checkRecord } from './check-record.js';
import { EditForm, type AnyForm } from './form.js';
import type { ReadOptions } from './read-field.js';
import { readRecord } from './read-record.js';
import { partsOf, readCopies, takeResults, workOut, type Part } from './rules/apply-rules.js';
import { clearUnfitChoices, judgeRules } from './rules/judge-rules.js';
import { hasFormRules } from './rules/preview-form.js';

/** Fills a form from a request, through an allow-list of fields, and validates it. */
export class FormBinder {
  /** Those of the allow-list that the actor may enter. What is posted for any other is ignored. */
  readonly fields: readonly Field[];
  private readonly model: ModelMetadata;
  private readonly holder: Holder;

  constructor(
    private readonly form: AnyForm,
    allowed: readonly Field[],
    private readonly repositories: Repositories,
  ) {
    this.model = ModelMetadata.of(form.type);
    this.fields = enterableFields(this.model, withoutDerived(allowed));
    const original = form instanceof EditForm ? form.original : undefined;
    this.holder = { type: form.type, draft: form.draft, original, prefix: '' };
  }

  /** The first of `sources` that has a field gives its value. */
  async bind(sources: readonly RequestValues[], options: ReadOptions): Promise<void> {
    for (const problem of await this.check(await this.read(sources, options))) this.form.addProblem(problem);
  }

  /** Fills the form, and judges nothing yet. */
  async read(sources: readonly RequestValues[], options: ReadOptions): Promise<Binding> {
    const binding = new Binding(this.form, sources, options, this.repositories);
    await readRecord(binding, this.holder, this.fields);
    if (hasFormRules(this.model) && this.fields.length > 0) await this.applyRules(binding);
    if (this.form instanceof EditForm) {
      for (const { name } of this.fields) if (this.isChanged(name)) this.form.changed.add(name);
    }
    return binding;
  }

  check(binding: Binding): Promise<Problem[]> {
    const { worked } = this.form;
    if (!worked) return checkRecord(binding, this.holder, this.fields);
    return judgeRules(binding, this.partsIn(binding), worked).then((verdict) =>
      checkRecord(binding, this.holder, this.fields, verdict),
    );
  }

  private async applyRules(binding: Binding): Promise<void> {
    const { form } = this;
    const parts = this.partsIn(binding);
    // A form that is only drawn again loses the choices that no longer fit. Others may depend on those in turn.
    do {
      readCopies(binding, parts);
      await workOut(binding, parts);
    } while (form.isPending && form.worked && (await clearUnfitChoices(binding, parts, form.worked)));
    takeResults(binding, parts);
  }

  private partsIn(binding: Binding): Part[] {
    return partsOf(binding, { holder: this.holder, fields: this.fields });
  }

  private isChanged(name: string): boolean {
    const { draft, original } = this.holder;
    return (
      !original ||
      !isSameValue(this.model.field(name), readProperty(draft, name), readProperty(original, name))
    );
  }
}

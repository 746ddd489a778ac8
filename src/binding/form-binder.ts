import { enterableFields } from '../records/access/fields.js';
import type { Problem } from '../records/refusals.js';
import type { Repositories } from '../records/repository.js';
import type { RequestValues } from '../http/request-values.js';
import type { Field } from '../model/field.js';
import { ModelMetadata } from '../model/model-metadata.js';
import { isSameValue } from '../model/values.js';
import { readProperty } from '../support/types.js';
import { Binding, type Holder } from './binding.js';
import { checkRecord } from './check-record.js';
import { EditForm, type AnyForm } from './form.js';
import type { ReadOptions } from './read-field.js';
import { readRecord } from './read-record.js';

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
    this.fields = enterableFields(this.model, allowed);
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
    if (this.form instanceof EditForm) {
      for (const { name } of this.fields) if (this.isChanged(name)) this.form.changed.add(name);
    }
    return binding;
  }

  check(binding: Binding): Promise<Problem[]> {
    return checkRecord(binding, this.holder, this.fields);
  }

  private isChanged(name: string): boolean {
    const { draft, original } = this.holder;
    return (
      !original ||
      !isSameValue(this.model.field(name), readProperty(draft, name), readProperty(original, name))
    );
  }
}

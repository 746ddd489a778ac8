import { Get, Inject, Post } from '@nestjs/common';
import {
  Authorize,
  EditForm,
  Form,
  FromEditForm,
  FromForm,
  FromGrid,
  FromRecord,
  FromSelection,
  redirectToAction,
  Selection,
  view,
  type GridQuery,
} from 'purlin';
import { Repositories } from '../../../../../src/records/repository.js';
import { ModelMetadata } from '../../../../../src/model/model-metadata.js';
import type { FieldPath } from '../../../../../src/support/types.js';

/** What the scaffolder writes for each model. */
export function crudController<T extends object>(type: new () => T, fields: FieldPath<T>[]) {
  class CrudController {
    @Inject(Repositories) repositories!: Repositories;

    get records() {
      return this.repositories.of(type);
    }

    @Get()
    async index(@FromGrid(type) query: GridQuery<T>) {
      return view(await this.records.page(query));
    }

    @Get('new')
    new() {
      return view(new Form(type));
    }

    @Post('new')
    async create(@FromForm(type, fields) form: Form<T>) {
      if (!form.isValid) return view(form, { name: 'new' });
      return this.goTo('details', await this.records.add(form.value)).notice('Created.');
    }

    @Get(':id')
    details(@FromRecord(type) record: T) {
      return view(record);
    }

    @Get(':id/edit')
    edit(@FromRecord(type) record: T) {
      return view(new EditForm(record));
    }

    @Post(':id/edit')
    async update(@FromEditForm(type, fields) form: EditForm<T>) {
      if (!form.isValid) return view(form, { name: 'edit' });
      return this.goTo('details', await this.records.update(form.original, form.changes)).notice('Saved.');
    }

    @Authorize({ policy: 'mayDelete' })
    @Get(':id/delete')
    delete(@FromRecord(type) record: T) {
      return view(new EditForm(record));
    }

    @Authorize({ policy: 'mayDelete' })
    @Post(':id/delete')
    async destroy(@FromEditForm(type) form: EditForm<T>) {
      if (!form.isValid) return view(form, { name: 'delete' });
      await this.records.remove(form.original);
      return this.goTo('index').notice('Deleted.');
    }

    @Post('delete-selected')
    async destroySelected(@FromSelection(type, { authorizeAs: 'destroy' }) selection: Selection<T>) {
      if (!selection.isConfirmed)
        return selection.confirmation('Delete', { warning: 'This cannot be undone.' });
      await selection.each((record) => this.records.remove(record));
      return this.goTo('index').notice('The selected rows were deleted.');
    }

    goTo(action: 'index' | 'details', record?: T) {
      const values = record && { id: ModelMetadata.of(type).keyOf(record) };
      return redirectToAction(this.constructor as typeof CrudController, action, values);
    }
  }
  return CrudController;
}

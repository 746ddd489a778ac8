import { Controller, Get, Post } from '@nestjs/common';
import {
  Authorize,
  CsvImport,
  EditForm,
  Form,
  FromCsv,
  FromEditForm,
  FromForm,
  FromGrid,
  FromRecord,
  FromSelection,
  type GridQuery,
  listExport,
  redirectToAction,
  Selection,
  view,
} from 'purlin';
import { Tag } from '../models/tag.js';
import { TagRepository } from '../repositories/tag.repository.js';

// All that a request may set. Exports and imports keep to these fields too.
const fields = ['name'] as const;

@Authorize({ roles: ['Manager'] })
@Controller('tags')
export class TagsController {
  constructor(private readonly tags: TagRepository) {}

  @Get()
  async index(@FromGrid(Tag) query: GridQuery<Tag>) {
    return view(await this.tags.page(query));
  }

  @Get(['export.csv', 'export.xlsx'])
  export(@FromGrid(Tag) query: GridQuery<Tag>) {
    return listExport(Tag, query, { fields });
  }

  @Post('export-selected')
  exportSelected(@FromSelection(Tag, { authorizeAs: 'export' }) ticked: Selection<Tag>) {
    return listExport(Tag, ticked, { fields });
  }

  @Get('import')
  import(@FromCsv(Tag, fields) csv: CsvImport<Tag>) {
    return csv.page();
  }

  @Post('import')
  upload(@FromCsv(Tag, fields) csv: CsvImport<Tag>) {
    return csv.run();
  }

  @Get('new')
  new() {
    return view(new Form(Tag));
  }

  @Post('new')
  async create(@FromForm(Tag, fields) form: Form<Tag>) {
    if (!form.isValid) return view(form, { name: 'new' });
    const { id } = await this.tags.add(form.value);
    return redirectToAction(TagsController, 'details', { id }).notice('Tag created.');
  }

  @Get(':id')
  details(@FromRecord(Tag) tag: Tag) {
    return view(tag);
  }

  @Get(':id/edit')
  edit(@FromRecord(Tag) tag: Tag) {
    return view(new EditForm(tag));
  }

  @Post(':id/edit')
  async update(@FromEditForm(Tag, fields) form: EditForm<Tag>) {
    if (!form.isValid) return view(form, { name: 'edit' });
    const { id } = await this.tags.update(form.original, form.changes);
    return redirectToAction(TagsController, 'details', { id }).notice('Tag saved.');
  }

  @Get(':id/delete')
  delete(@FromRecord(Tag) tag: Tag) {
    return view(new EditForm(tag));
  }

  @Post(':id/delete')
  async destroy(@FromEditForm(Tag) form: EditForm<Tag>) {
    if (!form.isValid) return view(form, { name: 'delete' });
    await this.tags.remove(form.original);
    return redirectToAction(TagsController, 'index').notice('Tag deleted.');
  }

  @Post('delete-selected')
  async destroySelected(@FromSelection(Tag, { authorizeAs: 'destroy' }) ticked: Selection<Tag>) {
    if (!ticked.isConfirmed) return ticked.confirmation('Delete', { warning: 'This cannot be undone.' });
    await ticked.each((tag) => this.tags.remove(tag));
    return redirectToAction(TagsController, 'index').notice('Selected tags deleted.');
  }
}

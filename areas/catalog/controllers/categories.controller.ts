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
import { Category } from '../models/category.js';
import { CategoryRepository } from '../repositories/category.repository.js';

// All that a request may set. Exports and imports keep to these fields too.
const fields = ['name'] as const;

@Authorize({ roles: ['Manager'] })
@Controller('categories')
export class CategoriesController {
  constructor(private readonly categories: CategoryRepository) {}

  @Get()
  async index(@FromGrid(Category) query: GridQuery<Category>) {
    return view(await this.categories.page(query));
  }

  @Get(['export.csv', 'export.xlsx'])
  export(@FromGrid(Category) query: GridQuery<Category>) {
    return listExport(Category, query, { fields });
  }

  @Post('export-selected')
  exportSelected(@FromSelection(Category, { authorizeAs: 'export' }) ticked: Selection<Category>) {
    return listExport(Category, ticked, { fields });
  }

  @Get('import')
  import(@FromCsv(Category, fields) csv: CsvImport<Category>) {
    return csv.page();
  }

  @Post('import')
  upload(@FromCsv(Category, fields) csv: CsvImport<Category>) {
    return csv.run();
  }

  @Get('new')
  new() {
    return view(new Form(Category));
  }

  @Post('new')
  async create(@FromForm(Category, fields) form: Form<Category>) {
    if (!form.isValid) return view(form, { name: 'new' });
    const { id } = await this.categories.add(form.value);
    return redirectToAction(CategoriesController, 'details', { id }).notice('Category created.');
  }

  @Get(':id')
  details(@FromRecord(Category) category: Category) {
    return view(category);
  }

  @Get(':id/edit')
  edit(@FromRecord(Category) category: Category) {
    return view(new EditForm(category));
  }

  @Post(':id/edit')
  async update(@FromEditForm(Category, fields) form: EditForm<Category>) {
    if (!form.isValid) return view(form, { name: 'edit' });
    const { id } = await this.categories.update(form.original, form.changes);
    return redirectToAction(CategoriesController, 'details', { id }).notice('Category saved.');
  }

  @Get(':id/delete')
  delete(@FromRecord(Category) category: Category) {
    return view(new EditForm(category));
  }

  @Post(':id/delete')
  async destroy(@FromEditForm(Category) form: EditForm<Category>) {
    if (!form.isValid) return view(form, { name: 'delete' });
    await this.categories.remove(form.original);
    return redirectToAction(CategoriesController, 'index').notice('Category deleted.');
  }

  @Post('delete-selected')
  async destroySelected(@FromSelection(Category, { authorizeAs: 'destroy' }) ticked: Selection<Category>) {
    if (!ticked.isConfirmed) return ticked.confirmation('Delete', { warning: 'This cannot be undone.' });
    await ticked.each((category) => this.categories.remove(category));
    return redirectToAction(CategoriesController, 'index').notice('Selected categories deleted.');
  }
}

import { Controller, Delete, Get, Patch, Post } from '@nestjs/common';
import * as purlin from 'purlin';
import { Api, Authorize, AuthorizeAs, FromEditForm, FromGrid, FromRecord, FromSelection } from 'purlin';
import { Folder, Sheet } from './models.js';

export class Folders extends purlin.TypeOrmRepository<Folder> {
  protected override scope({ user }: purlin.CurrentRequest) {
    return { owner: user?.name };
  }
}

const fields = ['title', 'folder'] as const;
const managers = Authorize({ roles: ['Manager'] });

@Authorize()
@Controller('sheets')
export class SheetsController {
  declare sheets: purlin.CrudRepository<Sheet>;

  @Authorize({ roles: ['Clerk', 'Manager'] })
  @Get()
  index(@FromGrid(Sheet) _query: unknown) {}

  @Get('export.csv')
  export(@FromGrid(Sheet) query: purlin.GridQuery<Sheet>) { // ! export: warning: the export gives what the list refuses
    return purlin.csvExport(Sheet, query, { fields });
  }

  @Post('import')
  upload(@purlin.FromCsv(Sheet, fields) _csv: unknown) {}

  @managers
  @Post('by-hand')
  create() {} // ! create: warning: Add @Performs('create', Sheet)

  @Get(':id')
  details(@FromRecord(Sheet) sheet: Sheet) {
    return purlin.view(sheet);
  }

  @managers
  @Get(':id/edit')
  edit(@FromRecord(Sheet) _sheet: Sheet) {}

  @Post(':id/edit')
  update(@FromEditForm(Sheet, fields) _form: unknown) {} // ! update: warning: its form can be posted by those who may not open it

  @managers
  @Post(':id/delete')
  destroy(@FromEditForm(Sheet) _form: unknown) {}

  @Post('purge')
  async purge(@FromSelection(Sheet) ticked: purlin.Selection<Sheet>) { // ! purge: warning: { authorizeAs: 'destroy' }
    await ticked.each((sheet) => this.sheets.remove(sheet));
  }
}

@Api()
@Authorize({ roles: ['Clerk'] })
@Controller('api/old')
export class OldApiController {
  @Get()
  list(@FromGrid(Sheet) _query: unknown) {}

  @Patch(':id')
  update(@FromEditForm(Sheet, fields) _form: unknown) {} // ! update: warning: Put @AuthorizeAs(SheetsController) on OldApiController

  @managers
  @Delete(':id')
  destroy(@FromEditForm(Sheet) _form: unknown) {}
}

@Api()
@AuthorizeAs(SheetsController)
@Controller('api/new')
export class NewApiController {
  @Patch(':id')
  update(@FromEditForm(Sheet, fields) _form: unknown) {}
}

@Controller('costs')
export class CostsController {
  declare sheets: purlin.CrudRepository<Sheet>;

  @Get()
  async index(@purlin.FromFilters(Sheet) query: purlin.GridQuery<Sheet>) { // ! index: warning: the report adds up what the list refuses
    return purlin.view(await purlin.summarize(this.sheets, { ...query, by: ['folder'], figures: { sheets: 'count' } }));
  }

  @AuthorizeAs(SheetsController, 'index')
  @Get('export.csv')
  export(@purlin.FromFilters(Sheet) _query: unknown) {}
}

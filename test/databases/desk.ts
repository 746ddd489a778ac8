import { Controller, Get, Post } from '@nestjs/common';
import * as purlin from 'purlin';
import { column, content, Form, redirect, view, type Schema } from 'purlin';
import { DataSource } from 'typeorm';
import { Repositories } from '../../src/records/repository.js';
import type { SitePlan } from '../support/site.js';

export class Note {
  id!: number;
  text!: string;
  @purlin.Unique() code?: string | null;
  token?: string | null;
  parent?: Note | null;
}

export const NoteEntity = purlin.defineEntity(Note, {
  tableName: 'notes',
  columns: {
    id: column.integer({ primary: true, generated: true }),
    text: column.text(),
    code: column.text({ nullable: true, unique: true }),
    // As scaffolding maps a type that only the database can check.
    token: column.text({ nullable: true }),
  },
  relations: { parent: purlin.relation.reference(() => Note, { column: 'parent_id', nullable: true }) },
});

/** What a test has an action do after each write. */
export const hooks = { afterWrite: (): unknown => undefined };

@Controller('notes')
class NotesController {
  constructor(
    private readonly repositories: Repositories,
    private readonly unitOfWork: purlin.UnitOfWork,
    private readonly dataSource: DataSource,
  ) {}

  private get notes() {
    return this.repositories.of(Note);
  }

  private add(values: Partial<Note>) {
    return this.unitOfWork.run(async () => {
      const note = await this.notes.add(values);
      await hooks.afterWrite();
      return note;
    });
  }

  @Get()
  async index(@purlin.CurrentSession() session: purlin.Session) {
    session.set('seen', true);
    return content(`${(await this.notes.page()).total} notes`);
  }

  @Get('new')
  new() {
    return view(new Form(Note));
  }

  @Post('new')
  async create(@purlin.FromForm(Note, ['text']) form: Form<Note>) {
    if (!form.isValid) return view(form, { name: 'new' });
    return redirect(`/desk/notes/${(await this.add(form.value)).id}`);
  }

  @Post('new-then-count')
  async createThenCount(@purlin.FromForm(Note, ['text']) form: Form<Note>) {
    await this.notes.add(form.value);
    await hooks.afterWrite();
    return redirect(`/desk/notes?of=${(await this.notes.page()).total}`);
  }

  @Post('plain')
  async plain() {
    await this.dataSource.transaction(async (manager) => {
      await manager.insert(Note, { text: 'plain' });
      await manager.query(String(await hooks.afterWrite()));
    });
    return content('done');
  }

  @Post('copy')
  async copy(@purlin.FromSelection(Note) selection: purlin.Selection<Note>) {
    if (!selection.isConfirmed) return selection.confirmation('Copy');
    await selection.each(({ text }) => this.add({ text }));
    return redirect('/desk/notes');
  }

  @Get('import')
  import(@purlin.FromCsv(Note, ['text'], { maxRowsInRequest: 2 }) csv: purlin.CsvImport<Note>) {
    return csv.page();
  }

  @Post('import')
  upload(@purlin.FromCsv(Note, ['text'], { maxRowsInRequest: 2 }) csv: purlin.CsvImport<Note>) {
    return csv.run();
  }
}

@purlin.Api()
@Controller('api')
class NotesApiController {
  constructor(private readonly repositories: Repositories) {}

  @Post()
  async create(@purlin.FromForm(Note, ['text']) form: Form<Note>) {
    return purlin.json(await this.repositories.of(Note).add(form.value));
  }
}

@purlin.Area({ name: 'desk', controllers: [NotesController, NotesApiController], entities: [NoteEntity] })
export class DeskArea {}

export const desk = {
  imports: [DeskArea],
  files: { 'areas/desk/views/notes/new.njk': '{% call form(model) %}{{ errorSummary(model) }}{% endcall %}' },
  tables: (schema: Schema) =>
    schema.createTable('notes', {
      id: { type: 'integer', primary: true, generated: true },
      text: { type: 'text' },
      code: { type: 'text', nullable: true, unique: true },
      token: { type: 'uuid', nullable: true },
      parent_id: { type: 'integer', nullable: true, references: 'notes.id' },
    }),
} satisfies SitePlan;

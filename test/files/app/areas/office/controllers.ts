import { Controller, Get, Injectable, Post } from '@nestjs/common';
import {
  Authorize,
  EditForm,
  Form,
  FromEditForm,
  FromForm,
  FromGrid,
  FromRecord,
  FromSelection,
  notFound,
  OutputCache,
  redirectToAction,
  TypeOrmRepository,
  view,
  type GridQuery,
  Selection,
  type User,
} from 'purlin';
import { DataSource } from 'typeorm';
import { Label, Paper } from './models.js';

@Injectable()
export class Papers extends TypeOrmRepository<Paper> {
  constructor(dataSource: DataSource) {
    super(dataSource, Paper);
  }

  protected override scope({ user }: { user?: User }) {
    return user ? { owner: user.name } : {};
  }
}

@Injectable()
export class Labels extends TypeOrmRepository<Label> {
  constructor(dataSource: DataSource) {
    super(dataSource, Label);
  }

  protected override scope({ user }: { user?: User }) {
    return user ? { owner: user.name } : {};
  }
}

const fields = [
  'title',
  'fee',
  'due',
  'password',
  'photo',
  'contract',
  'extra',
  'scan',
  'cover',
  'folder',
  'labels',
  'sheets',
] as const;

@Authorize({ roles: ['Clerk'] })
@Controller('papers')
export class PapersController {
  constructor(private readonly papers: Papers) {}

  @Get()
  async index(@FromGrid(Paper) query: GridQuery<Paper>) {
    return view(await this.papers.page(query));
  }

  @Get('new')
  new() {
    return view(new Form(Paper), { name: 'edit' });
  }

  @Post('new')
  async create(@FromForm(Paper, fields) form: Form<Paper>) {
    if (!form.isValid) return view(form, { name: 'edit' });
    const { id } = await this.papers.add(form.value);
    return redirectToAction(PapersController, 'details', { id });
  }

  @Post('delete')
  async removeMany(@FromSelection(Paper) selection: Selection<Paper>) {
    if (!selection.isConfirmed) return selection.confirmation('Delete');
    await selection.each((paper) => this.papers.remove(paper));
    return redirectToAction(PapersController, 'index');
  }

  @Get(':id')
  details(@FromRecord(Paper) paper: Paper) {
    return paper.title === 'Withdrawn' ? notFound() : view(paper);
  }

  @Get(':id/edit')
  edit(@FromRecord(Paper) paper: Paper) {
    return view(new EditForm(paper));
  }

  @Post(':id/edit')
  async update(@FromEditForm(Paper, fields) form: EditForm<Paper>) {
    if (!form.isValid) return view(form, { name: 'edit' });
    const { id } = await this.papers.update(form.original, form.changes);
    return redirectToAction(PapersController, 'details', { id });
  }
}

@Controller('labels')
export class LabelsController {
  @Get('new')
  new() {
    return view(new Form(Label));
  }

  @Post('new')
  create(@FromForm(Label, ['sample']) form: Form<Label>) {
    return view(form, { name: 'new' });
  }

  @Get(':id')
  @OutputCache({ duration: 60, varyByParam: 'none' })
  details(@FromRecord(Label) label: Label) {
    return view(label);
  }
}

import { Controller, Get, Injectable, Post } from '@nestjs/common';
import {
  Access,
  AccountsModule,
  Area,
  column,
  defineEntity,
  IgnoreAntiforgeryToken,
  Job,
  type JobContext,
  Jobs,
  json,
  RouteName,
  Stamp,
  Tenant,
  TypeOrmRepository,
  Workflow,
} from 'purlin';
import { DataSource } from 'typeorm';
import { JobsController } from '../../areas/account/controllers/jobs.controller.js';

export class Staff {
  id!: number;
  email!: string;
  password?: string;
  roles?: string;
  disabled: boolean = false;
  firm?: string;
}

@Access({ read: ['Clerk', 'Owner'] })
@Workflow('status', {
  transitions: {
    send: {
      from: 'draft',
      to: 'sent',
      inTransaction: async ({ id, text }: Memo, { get }) => {
        await get(Jobs).enqueue(Errand, { id });
        if (text === 'refuse') throw new Error('Not this one.');
      },
    },
  },
})
export class Memo {
  id!: number;
  @Tenant({ seeAll: ['Owner'] }) firm!: string;
  text!: string;
  status: 'draft' | 'sent' = 'draft';
  @Stamp('created') written!: Date;
}

const id = column.integer({ primary: true, generated: true });
const optional = column.text({ nullable: true });

const StaffEntity = defineEntity(Staff, {
  tableName: 'staff',
  columns: {
    id,
    email: column.text({ unique: true }),
    password: optional,
    roles: optional,
    disabled: column.boolean(),
    firm: optional,
  },
});

const MemoEntity = defineEntity(Memo, {
  tableName: 'memos',
  columns: {
    id,
    firm: column.text(),
    text: column.text(),
    status: column.choice(['draft', 'sent']),
    written: column.datetime(),
  },
});

@Injectable()
export class Memos extends TypeOrmRepository<Memo> {
  constructor(dataSource: DataSource) {
    super(dataSource, Memo);
  }
}

/** Each job does what the test says, in any instance of this process. */
export const desk = {
  runs: [] as { job: string; payload: unknown; attempt: number }[],
  work: (_payload: unknown, _context: JobContext): unknown => undefined,
  clear() {
    desk.runs = [];
    desk.work = () => undefined;
  },
};

class Scripted {
  run(payload: unknown, context: JobContext) {
    desk.runs.push({ job: this.constructor.name, payload, attempt: context.attempt });
    return desk.work(payload, context);
  }
}

@Job({ attempts: 3 })
export class Errand extends Scripted {}

@Job({ attempts: 1, timeout: 0.2 })
export class Hurried extends Scripted {}

@Job({ attempts: 2, backoff: 0, transaction: true })
export class Atomic extends Scripted {}

@Job({ attempts: 2, backoff: 2 * 86_400, cron: '30 2 * * *' })
export class Nightly extends Scripted {}

@IgnoreAntiforgeryToken()
@Controller('desk')
export class DeskController {
  constructor(private readonly jobs: Jobs) {}

  @Post('errand')
  async errand() {
    return json({ id: await this.jobs.enqueue(Errand, 'from a page') });
  }

  @RouteName('reset-password')
  @Get('reset')
  reset() {
    return json({});
  }
}

@Area({
  name: 'office',
  imports: [AccountsModule.forRoot(Staff)],
  controllers: [DeskController, JobsController],
  entities: [StaffEntity, MemoEntity],
  providers: [Memos, Errand, Hurried, Atomic, Nightly],
})
export class OfficeArea {}

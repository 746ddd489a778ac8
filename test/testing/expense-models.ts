/** Business rules together with rights and tenants, and in their less usual forms. */
export const expenseModels = {
  'areas/staff/models/expenses.ts': `import { IsInt } from 'class-validator';
import { Access, Archivable, ChoicesWhere, Computed, CopiedFrom, DateOnly, decimal, Decimal } from 'purlin';
import { Numbered, OnlyWhen, Rollup, Stamp, Unique, Workflow } from 'purlin';
import type { UserAccount } from '../../account/models/user-account.js';
import type { Article } from '../../firm/models/firm.js';

export enum Stage { Open, HandedIn, Accepted }

@Archivable()
@Unique(['article', 'name'])
@Access({ read: ['Clerk', 'Manager', 'Director'], delete: ['Manager'] })
export class Project {
  id!: number;
  article!: Article;
  name!: string;
  isActive!: boolean;
  @Decimal(6, 2) rate!: string;
  expenses!: Expense[];
  @Access({ read: ['Manager'] }) @Decimal(6, 2) @Rollup('expenses', { sum: 'amount' }) spent!: string;
}

@Access({ read: ['Clerk', 'Manager', 'Director'] })
@Workflow('stage', {
  editable: [Stage.Open],
  except: ['remark'],
  transitions: {
    handIn: { from: Stage.Open, to: Stage.HandedIn, when: (_user, { remark }: Expense) => remark === 'Signed' || 'Sign it.' },
    accept: { from: Stage.HandedIn, to: Stage.Accepted, roles: ['Manager', 'Director'], notBy: 'createdBy' },
    sendBack: { from: Stage.HandedIn, to: Stage.Open, roles: ['Director'], asks: ['reason'], mayAsk: ['dueOn'] },
  },
})
export class Expense {
  id!: number;
  @Numbered('E{000}') number!: string;
  @ChoicesWhere(() => ({ isActive: true })) project!: Project;
  stage: Stage = Stage.Open;
  @IsInt() miles!: number;
  @Decimal(6, 2) @CopiedFrom('project.rate') rate!: string;
  @Decimal(5, 2) @Computed(({ rate, miles }: Expense) => decimal(rate).times(miles)) amount!: string;
  isAbroad = false;
  @OnlyWhen(({ isAbroad }: Expense) => isAbroad, { required: true }) zone?: 'near' | 'far';
  remark?: string;
  reason?: string;
  @DateOnly() dueOn?: string;
  @Stamp('created') createdBy?: UserAccount;
  @Stamp('accept') acceptedBy?: string;
  @Stamp('updated') updatedAt!: Date;
}

/** It is locked from the start. */
@Workflow('state', { editable: [], transitions: { reverse: { from: 'open', to: 'reversed' } } })
export class Posting {
  id!: number;
  @ChoicesWhere(() => ({ stage: Stage.Accepted })) expense!: Expense;
  state: 'open' | 'reversed' = 'open';
}
`,
};

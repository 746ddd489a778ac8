import { Access, column, defineEntity, OnlyWhen, Workflow, type Schema } from 'purlin';

/** Approvers may not edit a request, and its days are hidden from them. */
@Access({ update: ['Staff'] })
@Workflow('state', {
  editable: ['open'],
  transitions: {
    grant: {
      from: 'open',
      to: 'granted',
      roles: ['Approver'],
      mayAsk: ['remark'],
      when: (_user, { days }: Leave) => days < 30 || 'That is too long.',
    },
    handOver: { from: 'open', to: 'granted', roles: ['Approver'], asks: ['remark', 'deputy'] },
    withdraw: { from: 'open', to: 'withdrawn', label: 'Cancel' },
  },
})
export class Leave {
  id!: number;
  @Access({ read: ['Staff'] }) days: number = 1;
  state: 'open' | 'granted' | 'withdrawn' = 'open';
  remark?: string;
  @OnlyWhen(({ days }: Leave) => days > 5) deputy?: string;
}

export const leaveEntity = defineEntity(Leave, {
  tableName: 'leaves',
  columns: {
    id: column.integer({ primary: true, generated: true }),
    days: column.integer(),
    state: column.choice(['open', 'granted', 'withdrawn']),
    remark: column.text({ nullable: true }),
    deputy: column.text({ nullable: true }),
  },
});

export function createLeaves(schema: Schema) {
  return schema.createTable('leaves', {
    id: { type: 'integer', primary: true, generated: true },
    days: { type: 'integer' },
    state: { type: 'text' },
    remark: { type: 'text', nullable: true },
    deputy: { type: 'text', nullable: true },
  });
}

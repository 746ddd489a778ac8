// Compiled, never run: each line that is marked must be refused, and every other accepted.
import { Computed, CopiedFrom, Decimal, Numbered, Rollup, Stamp, sum, Unique, Workflow } from 'purlin';

enum Stage {
  Open,
  Closed,
}

class Product {
  price!: string;
  maker?: { name: string } | null;
  made!: Date;
}

class Line {
  product!: Product;
  delivered = false;
  @Decimal(9, 2) @CopiedFrom('product.price') amount!: string;
  @CopiedFrom('product.maker.name') maker?: string;
  // @ts-expect-error: no such field of the product
  @CopiedFrom('product.prize') wrongField?: string;
  // @ts-expect-error: no such reference
  @CopiedFrom('produce.price') wrongReference?: string;
  // @ts-expect-error: no reference at all
  @CopiedFrom('amount') own?: string;
}

@Unique(['number', 'issued'])
@Workflow('status', {
  editable: ['draft'],
  except: ['reason', 'lines.delivered'],
  transitions: {
    approve: { from: 'draft', to: 'approved', notBy: 'author' },
    reject: { from: ['draft', 'approved'], to: 'draft', asks: ['reason'], mayAsk: ['issued'] },
  },
})
export class Bill {
  status: 'draft' | 'approved' = 'draft';
  stage = Stage.Open;
  issued!: Date;
  reason?: string;
  lines!: readonly Line[];
  @Stamp('created') author?: string;
  @Numbered('{0}', { on: 'approve', date: 'issued' }) number?: string;
  @Numbered('{0}') plain!: string;
  @Computed((bill: Bill) => sum(bill.lines, 'amount')) total!: string;
  @Rollup('lines', { sum: 'amount', where: { delivered: true } }) sent!: string;
  @Rollup('lines', { count: true }) count!: number;
  // @ts-expect-error: no such date
  @Numbered('{0}', { date: 'isued' }) wrongDate?: string;
  // @ts-expect-error: no such field of a line
  @Computed((bill: Bill) => sum(bill.lines, 'amuont')) wrongTerm!: string;
  // @ts-expect-error: no such list
  @Rollup('line', { count: true }) wrongList!: number;
  // @ts-expect-error: no such field of a line
  @Rollup('lines', { max: 'amuont' }) wrongMax?: string;
  // @ts-expect-error: no such field of a line
  @Rollup('lines', { count: true, where: { delivered: true, sent: true } }) wrongWhere!: number;
}

@Workflow('stage', { transitions: { close: { from: Stage.Open, to: Stage.Closed } } })
export class ByEnum extends Bill {}

// @ts-expect-error: no such field
@Unique(['number', 'isued'])
export class WrongUnique extends Bill {}

// @ts-expect-error: no such field
@Workflow('state', { transitions: {} })
export class WrongField extends Bill {}

// @ts-expect-error: no such state
@Workflow('status', { editable: ['new'], transitions: {} })
export class WrongEditable extends Bill {}

// @ts-expect-error: no such state
@Workflow('status', { transitions: { pay: { from: 'approved', to: 'paid' } } })
export class WrongTo extends Bill {}

// @ts-expect-error: no such state
@Workflow('status', {
  transitions: { a: { from: 'draft', to: 'draft' }, b: { from: ['draft', 'new'], to: 'draft' } },
})
export class WrongFrom extends Bill {}

// @ts-expect-error: no such field
@Workflow('status', {
  transitions: { a: { from: 'draft', to: 'draft' }, b: { from: 'draft', to: 'draft', asks: ['why'] } },
})
export class WrongQuestion extends Bill {}

// @ts-expect-error: no such field
@Workflow('status', { transitions: { a: { from: 'draft', to: 'draft', notBy: 'maker' } } })
export class WrongAuthor extends Bill {}

// @ts-expect-error: no such field of a line
@Workflow('status', { except: ['lines.sent'], transitions: {} })
export class WrongException extends Bill {}

import type { Locale } from '../../locale/locale.js';
import { PurlinError } from '../../support/errors.js';
import type { ModelClass } from '../../support/types.js';
import type { GridQuery } from '../page.js';
import { orderOf, type Row } from './order.js';
import type { Plan } from './plan.js';
import { Tally } from './tally.js';

/** @internal What a summary was made from, for showing it. */
export interface Origin {
  plan: Plan;
  conditions: GridQuery<object>;
  locale: Locale;
  tallyOf: ReadonlyMap<object, Tally>;
  /** A limit left some groups out. */
  isCut: boolean;
  /** One of Purlin's own stores found the records, so its list can be kept to any group. */
  hasStore: boolean;
  /** There are too many groups. Reading the rows throws this. */
  refusal?: Error;
}

/** What `summarize` gives. */
export class Summary<T = object, Groups = Record<string, unknown>, Figures = Record<string, unknown>> {
  /** The model whose records it is of. */
  readonly type: ModelClass<T>;
  /** One for each group that has records. */
  readonly rows: (Groups & Figures)[];
  /** The figures of all the records, also of those in groups that a limit left out. */
  readonly total: Figures;
  readonly #origin: Origin;

  /** @internal */
  constructor(rows: (Groups & Figures)[], total: Figures, origin: Origin) {
    [this.rows, this.total, this.#origin] = [rows, total, origin];
    this.type = origin.plan.model.type as ModelClass<T>;
    const { refusal } = origin;
    const refuse = (): never => {
      throw refusal;
    };
    if (refusal) Object.defineProperty(this, 'rows', { get: refuse, enumerable: false });
  }

  /** @internal */
  get origin(): Origin {
    return this.#origin;
  }

  /** The rows, added up by only some of their groups. An average is that of the records, and not of the averages. */
  subtotals<Name extends keyof Groups & string>(...names: Name[]): (Pick<Groups, Name> & Figures)[] {
    const { plan, tallyOf } = this.origin;
    const groupings = names.map((name) => {
      const grouping = plan.groupings.find((each) => each.name === name);
      if (grouping) return grouping;
      const known = plan.groupings.map((each) => each.name).join(', ');
      throw new PurlinError(
        `The summary is not grouped by "${name}". It is grouped by: ${known || 'nothing'}.`,
      );
    });
    const places = groupings.map((grouping) => plan.groupings.indexOf(grouping));
    const merged = new Map<string, [Row, Tally]>();
    for (const row of this.rows as Row[]) {
      const tally = tallyOf.get(row) as Tally;
      const id = JSON.stringify(places.map((place) => tally.values[place]));
      if (!merged.has(id))
        merged.set(id, [Object.fromEntries(names.map((name) => [name, row[name]])), new Tally(plan.figures)]);
      merged.get(id)?.[1].addAll(tally);
    }
    const rows = [...merged.values()].map(([groups, tally]) => ({ ...groups, ...tally.results() }));
    return rows.sort(orderOf({ ...plan, groupings })) as (Pick<Groups, Name> & Figures)[];
  }
}

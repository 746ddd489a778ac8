import type { ActionContext } from '../../context/action-context.js';
import { ModelMetadata } from '../../model/model-metadata.js';
import { NotAllowedError } from '../../records/access/not-allowed.js';
import { withoutRestrictions } from '../../records/actor.js';
import { Repositories } from '../../records/repository.js';
import { planOf } from '../../records/summaries/plan.js';
import type { AnySummaryQuery } from '../../records/summaries/query.js';
import { summarize } from '../../records/summaries/summarize.js';
import type { Summary } from '../../records/summaries/summary.js';
import { kinds } from '../../model/kinds.js';
import { PurlinError } from '../../support/errors.js';
import type { ModelClass } from '../../support/types.js';
import { figureOf, modelsAlong, type Measure } from './measure.js';
import { checkNames, mayUse, type Where } from './where.js';

/** What figures and charts have in common: a measure of some records, by some groups. */
export class TileSummary {
  constructor(
    private readonly type: ModelClass,
    private readonly options: Measure<object> & { where?: Where<object> },
    private readonly by: readonly string[],
  ) {}

  get model(): ModelMetadata {
    return ModelMetadata.of(this.type);
  }

  /** Its own, and those that it reads through relations. */
  get types(): ModelClass[] {
    const figure = figureOf(this.options);
    const names = [...this.by, ...(figure === 'count' ? [] : Object.values(figure))];
    return [...new Set([this.type, ...modelsAlong(this.model, names).map(({ type }) => type)])];
  }

  check(): void {
    checkNames(this.model, this.options.where, []);
    const [{ field }] = withoutRestrictions(() => planOf(this.model, this.query)).figures;
    if (field && !kinds[field.kind].numeric) throw new PurlinError(`"${field.name}" is not a number.`);
  }

  isFor(context: ActionContext): boolean {
    try {
      planOf(this.model, this.query);
    } catch (error) {
      if (error instanceof NotAllowedError) return false;
      throw error;
    }
    return mayUse(context, this.model, this.options.where);
  }

  /** Its measure is the figure `value`. */
  run(context: ActionContext, query: Partial<AnySummaryQuery>, moreFigures = {}): Promise<Summary> {
    const { by, figures } = this.query;
    return summarize(context.get(Repositories).of(this.type), {
      by,
      ...query,
      figures: { ...figures, ...moreFigures },
    } as never);
  }

  private get query(): AnySummaryQuery {
    return { by: this.by, figures: { value: figureOf(this.options) } };
  }
}

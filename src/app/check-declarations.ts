import { Logger } from '@nestjs/common';
import { DataSource } from 'typeorm';
import { classOf, FilterRegistry } from '../filters/filter-registry.js';
import { mistakesIn, type Mistake } from '../records/access/mistakes.js';
import { modelsOf } from '../records/access/overview.js';
import { RouteTable } from '../routing/route-table.js';
import { PurlinError } from '../support/errors.js';
import type { Services } from '../support/services.js';
import { lineageOf } from '../support/types.js';

/** Stops the start for a mistake in an `@Access` or a `@Tenant()`, and logs what is only doubtful. */
export function checkDeclarations(services: Services): void {
  report(mistakesIn(modelsOf(services.get(DataSource)), () => mayChooseTenant(services)));
}

export function report(mistakes: readonly Mistake[]): void {
  const errors = mistakes.filter(({ isWarning }) => !isWarning);
  if (errors.length > 0) throw new PurlinError(errors.map(({ message }) => message).join('\n'));
  for (const { message } of mistakes) new Logger('Purlin').warn(message);
}

/** What a filter will do cannot be known before a request, so its text has to tell. It decides only a warning. */
function mayChooseTenant(services: Services): boolean {
  const registry = services.get(FilterRegistry);
  const types = services
    .get(RouteTable)
    .actions.flatMap((action) => [
      action.controller,
      ...registry.registeredFor(action).map(({ value }) => classOf(value)),
    ]);
  return [...new Set(types)].some((type) => !type || lineageOf(type).some((each) => setsItems(String(each))));
}

export function setsItems(code: string): boolean {
  return /\bitems\s*\.set\(/.test(code);
}

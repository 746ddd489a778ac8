import { apiActions } from '../../src/api/api.js';
import { listOf, AuthorizeFilter, type AuthorizeOptions } from '../../src/authorization/authorize.js';
import type { ActionGuards } from '../../src/authorization/action-guards.js';
import {
  counterpartsOf,
  followings,
  isKnownByShape,
  tasksOf,
  withPages,
  type Task,
} from '../../src/authorization/counterparts.js';
import { intentsOf, postOf, type Intent } from '../../src/authorization/intents.js';
import { parametersOf } from '../../src/context/parameters.js';
import { classOf } from '../../src/filters/filter-registry.js';
import type { FilterRegistration } from '../../src/filters/filter.js';
import { titleOf, type Action } from '../../src/routing/action.js';
import { PurlinError } from '../../src/support/errors.js';
import type { Class, ModelClass } from '../../src/support/types.js';
import { transitionCallsIn } from './check-transitions.js';
import type { Tools } from './page-walk.js';

const WRITES: [RegExp, Task][] = [
  [/(\.remove|^removeRecord)$/, 'delete'],
  [/(\.update|^updateRecord)$/, 'update'],
  [/^restoreRecord$/, 'restore'],
];

/** Warns where an `@Authorize` guards one way to some records, and another way is open. */
export class GuardCheck {
  constructor(
    private readonly tools: Tools,
    private readonly guards: ActionGuards,
  ) {}

  run(): void {
    const { routes } = this.tools;
    for (const action of routes.actions) {
      try {
        this.guards.registrationsOf(action);
      } catch (error) {
        // The app would not start.
        if (!(error instanceof PurlinError)) throw error;
        this.tools.context.findings.add(this.tools.controllers.placeOf(action), error.message);
        return;
      }
    }
    for (const action of routes.actions) {
      this.checkForm(action);
      for (const intent of intentsOf(routes, action)) {
        if (apiActions.nearestTo(action)) this.checkApi(action, intent);
        else if (intent.to === 'selection') this.checkBulk(action, intent);
        else if (intent.operation === 'import')
          this.checkNames(action, intent.type, ['read', 'create', 'update']);
        else if (parametersOf(action).some(({ summarizes }) => summarizes)) this.checkReport(action, intent);
        else if (intent.to === 'list') this.checkExport(action, intent);
      }
    }
  }

  private checkForm(page: Action): void {
    const { routes } = this.tools;
    const post = postOf(routes, page);
    if (post && intentsOf(routes, post).length > 0 && this.stricterThan(post, [page]))
      this.warn(
        post,
        `${titleOf(page)} has an @Authorize that ${titleOf(post)} lacks, so its form can be posted by those who may not open it. Put the same on both, or declare the rule on the model with @Access.`,
      );
  }

  /** Where some pages are as open as the API is, the others' rules are not about the records. */
  private checkApi(action: Action, intent: Intent): void {
    const { routes } = this.tools;
    if (followings.nearestTo(action)) return;
    for (const task of tasksOf(intent)) {
      const stricter = this.pagesOf(intent.type)
        .map((controller) => withPages(routes, counterpartsOf(routes, controller, intent.type, task)))
        .filter((counterparts) => counterparts.length > 0)
        .map((counterparts) => this.stricterThan(action, counterparts));
      const [page] = stricter;
      if (page && stricter.every(Boolean))
        this.warn(
          action,
          `${titleOf(page)} has an @Authorize that ${titleOf(action)} lacks, so the API allows what the page refuses. Put @AuthorizeAs(${page.controller.name}) on ${action.controller.name}.`,
        );
    }
  }

  private checkReport(action: Action, { type }: Intent): void {
    const { routes } = this.tools;
    const lists = routes.actions.filter(
      (each) =>
        !apiActions.nearestTo(each) &&
        parametersOf(each).some(({ shows }) => shows?.type === type && shows.as === 'list'),
    );
    const list = lists.find(({ name }) => name === 'index');
    if (list && lists.every((each) => this.stricterThan(action, [each])))
      this.warn(
        action,
        `${titleOf(list)} has an @Authorize that ${titleOf(action)} lacks, so the report adds up what the list refuses. Put @AuthorizeAs(${list.controller.name}, 'index') on ${action.controller.name}.`,
      );
  }

  private checkBulk(action: Action, { type }: Intent): void {
    const { routes, controllers } = this.tools;
    if (parametersOf(action).some(({ uses }) => uses?.authorizeAs !== undefined)) return;
    const transitions = transitionCallsIn(this.tools, action).map(({ name }): [RegExp, Task] => [
      /^runTransition$/,
      `run ${name} on`,
    ]);
    const called = controllers.callsIn(action).map(({ expression }) => expression.getText());
    for (const [, task] of [...WRITES, ...transitions].filter(([name]) =>
      called.some((text) => name.test(text)),
    )) {
      const single = this.stricterThan(action, counterpartsOf(routes, action.controller, type, task));
      if (single)
        this.warn(
          action,
          `${titleOf(single)} has an @Authorize that ${titleOf(action)} lacks, so ticking a row gets round it. Give its @FromSelection { authorizeAs: '${single.name}' }.`,
        );
    }
  }

  private checkExport(action: Action, { type }: Intent): void {
    const { routes, controllers } = this.tools;
    const called = controllers.callsIn(action).map((call) => controllers.purlinName(call));
    if (!called.includes('listExport') && !called.includes('csvExport')) return;
    this.checkNames(action, type, ['read']);
    const list = this.stricterThan(action, counterpartsOf(routes, action.controller, type, 'list'));
    const [details] = counterpartsOf(routes, action.controller, type, 'read');
    // An export leaves out each record whose own page is refused.
    if (list && (!details || this.stricterThan(details, [list])))
      this.warn(
        action,
        `${titleOf(list)} has an @Authorize that ${titleOf(action)} lacks, so the export gives what the list refuses. Put the same on both, or declare the rule on the model with @Access.`,
      );
  }

  private checkNames(action: Action, type: ModelClass, tasks: Task[]): void {
    const { routes } = this.tools;
    for (const task of tasks) {
      const byName = counterpartsOf(routes, action.controller, type, task).filter(
        (each) => !isKnownByShape(routes, each, type, task),
      );
      const named = this.stricterThan(action, byName);
      if (named)
        this.warn(
          named,
          `CSV files follow the @Authorize of ${titleOf(named)} only because of its name. Add @Performs('${task}', ${type.name}), so that renaming it loses nothing.`,
        );
    }
  }

  private pagesOf(type: ModelClass): Class[] {
    const { routes } = this.tools;
    const pages = routes.actions.filter(
      (action) =>
        !apiActions.nearestTo(action) && intentsOf(routes, action).some((each) => each.type === type),
    );
    return [...new Set(pages.map(({ controller }) => controller))];
  }

  /** The first of `others` that demands something which `action` does not. */
  private stricterThan(action: Action, others: readonly Action[]): Action | undefined {
    const own = this.guards.registrationsOf(action);
    return others.find(
      (other) => !this.guards.registrationsOf(other).every((demand) => implies(own, demand)),
    );
  }

  private warn(action: Action, message: string): void {
    this.tools.context.findings.warn(this.tools.controllers.placeOf(action), message);
  }
}

/** Whether whoever passes all of `held` passes `demand` too. */
function implies(held: readonly FilterRegistration[], demand: FilterRegistration): boolean {
  const type = classOf(demand);
  const alike = held
    .filter((each) => type === AuthorizeFilter || classOf(each) === type)
    .map(({ options }) => (options ?? {}) as AuthorizeOptions);
  const wanted = (demand.options ?? {}) as AuthorizeOptions;
  const namesOf = (options: AuthorizeOptions, kind: keyof AuthorizeOptions): string[] =>
    listOf(options[kind]).map((name) => name.toLowerCase());
  const isMet = (kind: keyof AuthorizeOptions): boolean =>
    wanted[kind] === undefined ||
    alike.some(
      (options) =>
        options[kind] !== undefined &&
        namesOf(options, kind).every((name) => namesOf(wanted, kind).includes(name)),
    );
  return alike.length > 0 && isMet('roles') && isMet('users') && isMet('policy');
}

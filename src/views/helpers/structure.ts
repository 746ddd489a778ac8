import { ActionContext } from '../../context/action-context.js';
import { RouteTable } from '../../routing/route-table.js';
import type { RouteValues } from '../../routing/urls.js';
import { PurlinError } from '../../support/errors.js';
import { attributes as toAttributes, trusted, type Attributes, type Html } from '../html.js';
import type { Layer } from '../layer.js';
import { ChildActions } from '../child-actions.js';
import type { Call } from '../view-engine.js';
import { routeValuesOf } from './link-target.js';

/** Keyword arguments become more variables of the partial. */
export function partial({ page, options, body }: Call, name: string, model?: unknown): Html {
  return page.partial(name, Object.assign(options, { model, caller: body }));
}

export function hasView({ page }: Call, name: string): boolean {
  return page.exists(name);
}

export function section({ page, body }: Call, name: string): '' {
  if (!body) throw new PurlinError(`Write a section as {% call section("${name}") %} … {% endcall %}.`);
  page.layer?.define(name, body());
  return '';
}

export function renderBody(call: Call): Html {
  return innerLayer(call, 'renderBody').takeBody();
}

export function renderSection(call: Call, name: string): Html | '' {
  return innerLayer(call, 'renderSection').takeSection(name, call.options.required !== false);
}

export function hasSection(call: Call, name: string): boolean {
  return innerLayer(call, 'hasSection').has(name);
}

/** Runs another action, with all its filters, and shows its result here. */
export function action({ page }: Call, reference: string, values?: RouteValues | object): Html {
  const { context } = page;
  const child = page.get(RouteTable).resolve(reference, context.action);
  const parent =
    context instanceof ActionContext
      ? context
      : new ActionContext(context.state, context.action ?? child, context.routeValues);
  return page.later(() => page.get(ChildActions).run(parent, child, routeValuesOf(values)), trusted);
}

function innerLayer({ page }: Call, helper: string): Layer {
  if (page.layer?.inner) return page.layer.inner;
  throw new PurlinError(`Only a layout can call ${helper}().`);
}

/** Objects as HTML attributes; of a name given twice, the last counts. */
export function attributes({ options }: Call, ...sets: (Attributes | undefined)[]): Html {
  return toAttributes(Object.assign({}, ...sets, options) as Attributes);
}

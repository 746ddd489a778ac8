import { ActionResult } from './action-result.js';

export interface ViewOptions {
  /** Default: the action's name, in kebab case. */
  name?: string;
  /** Overrides the view's own choice; `false` for none. */
  layout?: string | false;
  /** Default: 200, or the 422 or 409 of the action's invalid form. */
  status?: number;
  /** More variables for the view, beside `model`. */
  data?: Record<string, unknown>;
}

export class ViewResult<Model = unknown> extends ActionResult {
  /** @internal */
  constructor(
    readonly kind: 'view' | 'partial',
    readonly model: Model,
    readonly options: ViewOptions,
  ) {
    super();
  }
}

/** A page: the view, inside its layout. */
export function view<Model = undefined>(model?: Model, options: ViewOptions = {}): ViewResult<Model> {
  return new ViewResult('view', model as Model, options);
}

/** A fragment: the view, with no layout. */
export function partial<Model = undefined>(
  model?: Model,
  options: Omit<ViewOptions, 'layout'> = {},
): ViewResult<Model> {
  return new ViewResult('partial', model as Model, options);
}

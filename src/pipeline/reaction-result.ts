import { BadRequestException } from '@nestjs/common';
import { REACT_FIELD } from '../binding/side-requests.js';
import type { ActionContext } from '../context/action-context.js';
import { json, type ActionResult } from '../results/action-result.js';
import type { ViewResult } from '../results/view-result.js';
import { PageRender } from '../views/page-render.js';
import { reactionOf, type FormQuestion } from '../views/reactions/reaction.js';
import { viewNameOf } from '../views/view-paths.js';
import { DeferredResult } from './deferred-result.js';

/** Answers a form's script in place of the page. It is deferred, since filters may still give the view its data. */
export function reactionResult({ model, options }: ViewResult, question: FormQuestion): ActionResult {
  return new DeferredResult('json', async (context) => {
    const page = new PageRender(context, options.data);
    const drawn = await page.survey(options.name ?? viewNameOf(context.action), model);
    return json(await reactionOf(page, drawn, question));
  });
}

/** An action that reads the body by its own means would take a script's question for a submission. */
export function refuseUnheardQuestion({ request, reaction, parent }: ActionContext): void {
  const body = request.body as Record<string, unknown> | undefined;
  if (body?.[REACT_FIELD] !== undefined && !reaction && !parent)
    throw new BadRequestException(
      `${REACT_FIELD} needs an action that takes a form, by @FromForm or @FromEditForm.`,
    );
}

import {
  BadRequestException,
  PreconditionFailedException,
  UnauthorizedException,
  UnsupportedMediaTypeException,
} from '@nestjs/common';
import { boundFormOf } from '../binding/form-parameters.js';
import { EditForm, type AnyForm } from '../binding/form.js';
import type { ActionContext } from '../context/action-context.js';
import { parametersOf } from '../context/parameters.js';
import type { Filter } from '../filters/filter.js';
import { Signer } from '../http/signer.js';
import { ModelMetadata } from '../model/model-metadata.js';
import type { ActionResult } from '../results/action-result.js';
import { view } from '../results/view-result.js';
import { t } from '../support/translate.js';
import type { Awaitable } from '../support/types.js';
import { bearerOf } from './bearer.js';
import { matchesVersion } from './entity-tags.js';
import { withoutRefusedRecords } from './resource.js';
import { unknownNamesIn } from './unknown-names.js';

const UNKNOWN_NAMES_REPORTED = 20;

/** What `@Api()` does around each action. */
export class ApiFilter implements Filter {
  readonly ignoresRecords = true;

  onAuthorization({ request, response, user }: ActionContext): void {
    const hasToken = bearerOf(request) !== undefined;
    if (!user) response.set('WWW-Authenticate', hasToken ? 'Bearer error="invalid_token"' : 'Bearer');
    if (hasToken && !user)
      throw new UnauthorizedException(t('The token is wrong, has expired or was revoked.'));

    const type = request.headers['content-type'];
    const isBare = type === undefined && (hasToken || request.method !== 'POST');
    if (!/^(POST|PUT|PATCH)$/.test(request.method) || isBare) return;
    if (!/^application\/([\w.-]+\+)?json\s*(;|$)/i.test(type ?? '')) {
      throw new UnsupportedMediaTypeException(t('Send JSON, with "Content-Type: application/json".'));
    }
  }

  onActionExecuting(context: ActionContext): void {
    const form = boundFormOf(context);
    if (!form) return;
    const { request } = context;
    if (
      form instanceof EditForm &&
      !matchesVersion(request.get('If-Match'), form.original, context.get(Signer))
    ) {
      throw new PreconditionFailedException(t('The record has changed since you read it. Read it again.'));
    }
    // A transition that asks for nothing, like a deletion, needs no body.
    const body: unknown =
      request.method === 'DELETE' ? {} : (request.body ?? (needsBody(context) ? undefined : {}));
    if (typeof body !== 'object' || !body || Array.isArray(body)) {
      throw new BadRequestException(t('The body must be a JSON object.'));
    }
    // A misspelled name would otherwise be a change that is acknowledged and never made.
    const model = ModelMetadata.of(form.type);
    const unknown = unknownNamesIn(body, model, model.fields);
    for (const name of unknown.slice(0, UNKNOWN_NAMES_REPORTED)) {
      form.addAsGiven({ field: name, message: t('There is no field "{name}".', { name }) });
    }
    if (!form.isValid) context.result = refusal(context, form);
  }

  onActionExecuted(context: ActionContext): Awaitable<void> {
    if (!context.exception) return withoutRefusedRecords(context);
    // The pipeline has put a refused write on the form.
    const form = boundFormOf(context);
    if (!form || form.isValid) return;
    context.result = refusal(context, form);
    context.exceptionHandled = true;
  }
}

function needsBody({ action }: ActionContext): boolean {
  return !parametersOf(action).some(({ uses }) => uses?.as === 'edit form' && !uses.setsFields);
}

/** For a caller who reads JSON, the view of an invalid form is problem+json. */
function refusal({ request }: ActionContext, form: AnyForm): ActionResult {
  if (form.errors.length === 0) throw new BadRequestException(t('The body must be a JSON object.'));
  return view(form, { status: form.isStale && request.get('If-Match') ? 412 : form.status });
}

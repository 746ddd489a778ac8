import type { ActionContext } from '../context/action-context.js';
import { WithFilter, type Filter, type FilterDecorator } from '../filters/filter.js';
import { status } from '../results/action-result.js';
import { redirect } from '../results/redirect-result.js';
import { Settings } from '../settings/settings.js';
import { t } from '../support/translate.js';

const HOST_NAME = /^([\w.-]+|\[[\da-f:.]+\])$/i;
const HALF_A_YEAR = 15_552_000;

interface HttpsOptions {
  /** Lets plain HTTP through outside production, where there is seldom a certificate. */
  productionOnly?: boolean;
}

class RequireHttpsFilter implements Filter<HttpsOptions> {
  onAuthorization(context: ActionContext, { productionOnly }: HttpsOptions): void {
    const { request, response } = context;
    const { httpsPort, isProduction } = context.get(Settings);
    if (productionOnly && !isProduction) return;

    if (request.secure) {
      response.setHeader('Strict-Transport-Security', `max-age=${HALF_A_YEAR}`);
    } else if (request.method !== 'GET' && request.method !== 'HEAD') {
      context.result = status(403, t('This address takes requests over HTTPS only.'));
    } else if (HOST_NAME.test(request.hostname ?? '') && request.originalUrl.startsWith('/')) {
      context.result = redirect(
        `https://${request.hostname}${httpsPort === 443 ? '' : `:${httpsPort}`}${request.originalUrl}`,
      );
    } else {
      context.result = status(400, t('The Host header is not a host name.'));
    }
  }
}

/**
 * Sends GET and HEAD over to HTTPS, at `HTTPS_PORT`, and refuses other methods over plain HTTP.
 * `X-Forwarded-Proto` counts only when it comes from one of the `TRUSTED_PROXIES`.
 */
export function RequireHttps(options: HttpsOptions = {}): FilterDecorator {
  // Ahead of @Authorize, so that nobody is sent to a sign-in page over plain HTTP.
  return WithFilter(RequireHttpsFilter, { options, order: -1000 });
}

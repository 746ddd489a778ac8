import { Antiforgery } from '../authorization/antiforgery.js';
import { FILE_FIELD } from '../binding/answer-file.js';
import type { ActionContext } from '../context/action-context.js';
import { wantsJson } from '../http/caller.js';
import type { Reply } from '../http/reply.js';
import { titleOf } from '../routing/action.js';
import { PurlinError } from '../support/errors.js';
import { actorKey } from './actor-key.js';
import { childKey, pageKey } from './cache-keys.js';
import { CachedOutputs } from './cached-outputs.js';
import { cachePolicies, LOCATIONS, namesIn, type OutputCacheOptions } from './output-cache.js';

/** One request's use of an action's `@OutputCache`. */
export class CacheStage {
  private keep?: (reply: Reply) => Promise<void>;
  private actor = '';
  private headersBefore: string[] = [];
  private readonly location: (typeof LOCATIONS)[keyof typeof LOCATIONS];

  constructor(
    private readonly context: ActionContext,
    private readonly policy: OutputCacheOptions,
  ) {
    this.location = LOCATIONS[policy.location ?? (policy.tags ? 'server' : 'any')];
    if (context.parent) this.checkChild();
  }

  /** The kept output, if there is any. For a child action, call it after binding. */
  async find(): Promise<Reply | undefined> {
    const { context, policy } = this;
    if (!context.parent && (!['GET', 'HEAD'].includes(context.request.method) || this.isPersonal()))
      return undefined;
    if (!context.parent && context.state.query.get(FILE_FIELD)) return undefined;
    const outputs = context.get(CachedOutputs);
    this.actor = actorKey(context);
    const key = context.parent
      ? childKey(context, policy, this.actor)
      : `${pageKey(context, policy, this.actor)}:${wantsJson(context.request)}`;
    this.headersBefore = context.response.getHeaderNames();
    const reply = this.location.onServer ? await outputs.find(key) : undefined;
    if (!reply) this.keep = await outputs.keeperOf(key, policy);
    return reply;
  }

  /** Keeps fresh output, unless it is for this browser alone. */
  async finish(reply: Reply): Promise<void> {
    if (!this.keep || reply.status !== 200 || !this.context.mayBeCached) return;
    // A filter chose a tenant only after the look-up, so the key does not tell whose output this is.
    if (actorKey(this.context) !== this.actor) return;
    const { parent, state } = this.context;
    if (parent ? state.session.wasUsed || !state.tempData.isEmpty : this.isPersonal()) return;
    if (!parent) reply.headers = { ...this.addedHeaders(), ...reply.headers, ...this.cacheHeaders(reply) };
    if (this.location.onServer) await this.keep(reply);
  }

  private isPersonal(): boolean {
    const { session, tempData, notice, response } = this.context.state;
    return (
      session.wasUsed || !tempData.isEmpty || notice.peek() !== undefined || response.hasHeader('Set-Cookie')
    );
  }

  private addedHeaders(): Record<string, string> {
    const headers = Object.entries(this.context.response.getHeaders());
    return Object.fromEntries(
      headers
        .filter(([name]) => !this.headersBefore.includes(name))
        .map(([name, value]) => [name, String(value)]),
    );
  }

  private cacheHeaders({ body }: Reply): Record<string, string> {
    const { context, policy, location } = this;
    if (location.control === 'no-cache') return { 'Cache-Control': 'private, no-cache' };
    const hasToken = typeof body === 'string' && body.includes(context.get(Antiforgery).placeholder);
    // No cache but Purlin's can tell which tenant or scope a filter would choose for the next request.
    if (this.actor !== '' && context.items.size > 0) return { 'Cache-Control': 'private, no-cache' };
    const { authorization } = context.request.headers;
    const isShared = !context.user && !hasToken && !authorization && !policy.varyByCustom;
    return {
      'Cache-Control': `${isShared ? location.control : 'private'}, max-age=${Math.floor(policy.duration)}`,
      Vary: [
        'Accept',
        'Cookie',
        ...(authorization ? ['Authorization'] : []),
        ...namesIn(policy.varyByHeader),
      ].join(', '),
    };
  }

  private checkChild(): void {
    const name = titleOf(this.context.action);
    if (this.policy.location !== undefined || this.policy.varyByHeader !== undefined) {
      throw new PurlinError(
        `${name} runs as a child action, so its @OutputCache cannot have a location or varyByHeader.`,
      );
    }
    refuseInsideCachedChild(this.context, '@OutputCache');
  }
}

/** A kept copy of the outer child would skip whatever `decorator` does for the inner one. */
export function refuseInsideCachedChild({ action, parent }: ActionContext, decorator: string): void {
  for (let outer = parent; outer?.parent; outer = outer.parent) {
    if (!cachePolicies.nearestTo(outer.action)) continue;
    throw new PurlinError(
      `${titleOf(action)} has ${decorator}, so it cannot run inside the cached child action ${titleOf(outer.action)}. ` +
        'Call it from the page instead.',
    );
  }
}

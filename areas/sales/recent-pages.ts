import { type ActionContext, type Filter, type Session, WithFilter } from 'purlin';

export interface RecentPage {
  title: string;
  url: string;
}

const KEY = 'recent pages';
const MOST = 5;

export function recentPagesIn(session: Session): RecentPage[] {
  return session.get<RecentPage[]>(KEY) ?? [];
}

class RecentPagesFilter implements Filter<string> {
  async onResultExecuted(context: ActionContext, label: string) {
    if (context.exception) return;
    const page = { title: `${label} #${context.routeValues.id}`, url: context.request.path };
    const session = await context.session();
    const others = recentPagesIn(session).filter(({ url }) => url !== page.url);
    session.set(KEY, [page, ...others].slice(0, MOST));
  }
}

/** Lists a record's page under "Opened lately" on the home page. */
export const RemembersVisit = (label: string) => WithFilter(RecentPagesFilter, { options: label });

import { RouteTable } from '../../routing/route-table.js';
import { Urls } from '../../routing/urls.js';
import { Settings } from '../../settings/settings.js';
import { t as translate, type MessageValues } from '../../support/translate.js';
import { humanize } from '../../support/words.js';
import type { Call } from '../view-engine.js';
import { mayReach } from './link-target.js';

interface NavigationLink {
  label: string;
  url: string;
  current: boolean;
}

/** Each area's `navigation`, less what the user may not reach. */
export function navigation({ page }: Call): { label: string; url: string; items: NavigationLink[] }[] {
  const [routes, urls] = [page.get(RouteTable), page.get(Urls)];
  const { action: here, routeValues } = page.context;
  return routes.areas.flatMap((area) => {
    const items = (area.navigation ?? []).flatMap(({ label, controller, action: name = 'index' }) => {
      const action = routes.action(controller, name);
      if (!urls.canBuild(action, {}, { routeValues }) || !mayReach(page, action)) return [];
      const isListed = area.navigation?.some(
        (item) => item.controller === controller && item.action === here?.name,
      );
      const current = here === action || (here?.controller === controller && name === 'index' && !isListed);
      return { label: translate(label), url: urls.to(action, {}, { routeValues }), current };
    });
    return items.length > 0
      ? { label: translate(area.label ?? humanize(area.name)), url: items[0].url, items }
      : [];
  });
}

/** The message of the redirect that led here. */
export function notice({ page }: Call): string | undefined {
  return page.once(notice, () => page.context.state.notice.take());
}

export function language({ page }: Call): string {
  return page.get(Settings).locale;
}

export function t({ options }: Call, text: string, values?: MessageValues): string {
  return translate(text, values ?? options);
}

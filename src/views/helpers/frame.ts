import { RouteTable } from '../../routing/route-table.js';
import { Urls } from '../../routing/urls.js';
import { Settings } from '../../settings/settings.js';
import { memo } from '../../support/memo.js';
import { t as translate, type MessageValues } from '../../support/translate.js';
import { humanize } from '../../support/words.js';
import { Assets } from '../assets.js';
import { guessIcon } from '../guess-icon.js';
import type { Html } from '../html.js';
import { drawIcon } from '../icons.js';
import type { Call } from '../view-engine.js';
import { mayReach } from './link-target.js';
import { asset } from './links.js';

interface NavigationLink {
  label: string;
  url: string;
  icon: Html;
  current: boolean;
}

const menuOf = memo((routes: RouteTable) =>
  routes.areas.map(({ name, label = humanize(name), navigation = [] }) => ({
    label,
    entries: navigation.map(({ label, controller, action = 'index', icon = guessIcon(label) }) => ({
      label,
      icon: drawIcon(icon),
      action: routes.action(controller, action),
    })),
  })),
);

/** Each area's `navigation`, less what the user may not reach. */
export function navigation({ page }: Call): { label: string; url: string; items: NavigationLink[] }[] {
  const urls = page.get(Urls);
  const { action: here, routeValues } = page.context;
  const areas = menuOf(page.get(RouteTable)).map(({ label, entries }) => {
    const isListed = entries.some(({ action }) => action === here);
    const items: NavigationLink[] = [];
    for (const { label, action, icon } of entries) {
      const url = urls.tryTo(action, {}, { routeValues });
      if (!url || !mayReach(page, action)) continue;
      const current = isListed
        ? action === here
        : action.controller === here?.controller && action.name === 'index';
      items.push({ label: translate(label), url, icon, current });
    }
    return { label: translate(label), url: items[0]?.url, items };
  });
  return areas.filter(({ items }) => items.length > 0);
}

/** The message of the redirect that led here. */
export function notice({ page }: Call): string | undefined {
  return page.once(notice, () => page.context.state.notice.take());
}

/** One of Lucide's icons. Give it a `label` if no text beside it says the same. */
export function icon({ options }: Call, name: string): Html {
  return drawIcon(name, options.label === undefined ? undefined : translate(String(options.label)));
}

/** The URLs of the theme's files. */
export function theme(call: Call): { logo?: string; stylesheets: string[] } {
  const assets = call.page.get(Assets);
  const { logo, stylesheets = [] } = assets.theme;
  return { logo: logo && asset(call, logo), stylesheets: stylesheets.map((name) => assets.urlOf(name)) };
}

export function language({ page }: Call): string {
  return page.get(Settings).locale;
}

export function t({ options }: Call, text: string, values?: MessageValues): string {
  return translate(text, values ?? options);
}

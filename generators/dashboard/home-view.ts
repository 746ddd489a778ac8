import { readIfExists } from '../app/files.js';
import type { App } from '../app/app.js';
import type { Edit } from '../plan/plan.js';

/** The name of a dashboard's record, and so what `purlin destroy` knows it by. */
export const DASHBOARD = 'dashboard';

export const HOME_VIEW = 'areas/home/views/home/index.njk';
const HOME_CONTROLLER = 'areas/home/controllers/home.controller.ts';

const CALL = '{{ action("dashboard.index") }}';
const DIRECTORY = '{{ partial("_directory") }}';

const SHOWS_DASHBOARD = /\{\{-? *action\( *["'](home\/)?dashboard\.index["'] *\) *-?\}\}/;
const SHOWS_DIRECTORY = /\{\{ *partial\( *["']_directory["'] *\) *\}\}/;

/** How the home page came to show the dashboard. It is remembered, so that the change can be undone. */
export type HomeChange = 'replaced' | 'added';

/** Undefined when the app's home page is not that view any more, or has no plain place for one more line. */
export function homeChangeFor(app: App): HomeChange | undefined {
  const view = readIfExists(app.root, HOME_VIEW);
  if (view === undefined || !/\bview\(/.test(readIfExists(app.root, HOME_CONTROLLER) ?? '')) return undefined;
  if (SHOWS_DIRECTORY.test(view)) return 'replaced';
  return /\{%-? *extends\b/.test(view) ? undefined : 'added';
}

/** One line changes, and all else stays as the user has it. With no tile to show, the dashboard shows the directory. */
export function showDashboard(): Edit {
  return {
    path: HOME_VIEW,
    change(view) {
      if (SHOWS_DASHBOARD.test(view)) return view;
      if (SHOWS_DIRECTORY.test(view)) return view.replace(SHOWS_DIRECTORY, CALL);
      return `${view.replace(/\n?$/, '\n')}${CALL}\n`;
    },
  };
}

export function removeDashboard(how: HomeChange): Edit {
  const wholeLine = new RegExp(String.raw`^ *${SHOWS_DASHBOARD.source} *\n`, 'm');
  return {
    path: HOME_VIEW,
    change: (view) =>
      how === 'replaced'
        ? view.replace(SHOWS_DASHBOARD, DIRECTORY)
        : view.replace(wholeLine, '').replace(SHOWS_DASHBOARD, ''),
  };
}

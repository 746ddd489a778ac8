import { RouteTable } from '../../routing/route-table.js';
import { PurlinError } from '../../support/errors.js';
import { t } from '../../support/translate.js';
import { html, trusted, type Html } from '../html.js';
import type { Call } from '../view-engine.js';
import { mayReach, urlTo, type LinkValues } from './link-target.js';

const EXTENSION = /\.(csv|xlsx)(?=\?|$)/;

/** Links to each file that an action's routes offer, such as `export.csv` and `export.xlsx`. */
export function exportMenu({ page }: Call, reference: string, values?: LinkValues): Html | '' {
  const action = page.get(RouteTable).resolve(reference, page.context.action);
  if (!EXTENSION.test(action.paths[0])) {
    throw new PurlinError(
      `exportMenu("${reference}") needs an action with the routes of its files, as in @Get(['export.csv', 'export.xlsx']).`,
    );
  }
  if (!mayReach(page, action, values)) return '';
  const url = urlTo(page, action, values);
  const links = Object.entries({ '.xlsx': t('Excel workbook'), '.csv': t('CSV file') })
    .filter(([extension]) => action.paths.some((path) => path.endsWith(extension)))
    .map(([extension, label]) => html`<a href="${url.replace(EXTENSION, extension)}">${label}</a>`);
  return html`<details class="grid-menu export-menu">
    <summary class="button">${t('Export')}</summary>
    <div>${trusted(links.join(''))}</div>
  </details>`;
}

import { RouteTable } from '../routing/route-table.js';
import { PurlinError } from '../support/errors.js';
import type { Services } from '../support/services.js';
import { Assets } from '../views/assets.js';
import { isIcon, unknownIcon } from '../views/icons.js';

/** Stops the start for a missing icon or file that the layout needs, since it would break every page. */
export function checkFrame(services: Services): void {
  const assets = services.get(Assets);
  const { logo = [], stylesheets = [] } = assets.theme;
  const problems = [
    ...[logo, stylesheets]
      .flat()
      .filter((name) => !assets.files.has(name))
      .map((name) => `The theme names "${name}", which is no asset. Create assets/${name}.`),
    ...services
      .get(RouteTable)
      .areas.flatMap(({ navigation = [] }) => navigation)
      .filter(({ icon }) => icon !== undefined && !isIcon(icon))
      .map(({ label, icon }) => `The navigation's "${label}" cannot be drawn. ${unknownIcon(icon)}`),
  ];
  if (problems.length > 0) throw new PurlinError(problems.join('\n'));
}

import { isColor } from './accent.js';

/** How an app looks. Files are named as `asset()` names them: by their paths under assets/. */
export interface Theme {
  /** A picture, shown in the top bar beside the app's `title`. */
  logo?: string;
  /** The colour of links and buttons, as `#0f766e`. It is darkened or lightened as far as text needs to stay readable. */
  accent?: string;
  /** Loaded after Purlin's own, on every page. */
  stylesheets?: readonly string[];
}

/**
 * Smaller text and tighter spacing, for more rows on a screen.
 *
 * @example
 * PurlinModule.forRoot({ theme: { ...compactTheme, accent: '#0f766e' } })
 */
export const compactTheme: Theme = Object.freeze({ stylesheets: ['purlin/themes/compact.css'] });

/** Those that show without a look at the files. */
export function problemsOfTheme(theme: Theme): string[] {
  if (typeof theme !== 'object' || theme === null)
    return [
      `theme is "${String(theme)}", but must be an object, such as compactTheme or { accent: '#0f766e' }.`,
    ];
  const { logo, accent, stylesheets = [], ...others } = theme;
  const isListOfSheets =
    Array.isArray(stylesheets) && stylesheets.every((name) => /\.css$/.test(String(name)));
  return [
    ...Object.keys(others).map(
      (name) =>
        `theme.${name} is unknown. A theme has logo, accent and stylesheets; the app's name is title.`,
    ),
    accent !== undefined &&
      !isColor(accent) &&
      `theme.accent is "${accent}", but must be a colour such as "#0f766e".`,
    logo !== undefined &&
      !/\.(svg|png|jpe?g|gif|webp|avif)$/i.test(String(logo)) &&
      `theme.logo is "${logo}", but must name a picture in assets/, such as "logo.svg".`,
    !isListOfSheets && `theme.stylesheets must list stylesheets in assets/, as in ['theme.css'].`,
  ].filter((problem) => problem !== false);
}

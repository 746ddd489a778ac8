const WESTERN = 'fr de es it pt nl sv da nb no nn fi is ca eu gl af id ms sw';
const CENTRAL = 'pl cs sk hu sl hr bs ro sq';

/** The encodings that the import page offers, with the languages that are saved in each. Windows' own come first. */
export const CODE_PAGES: Readonly<Record<string, readonly string[]>> = Object.fromEntries(
  Object.entries({
    'utf-8': '',
    'windows-1252': WESTERN,
    'windows-1250': CENTRAL,
    'windows-1251': 'ru uk be bg sr mk kk',
    'windows-1253': 'el',
    'windows-1254': 'tr az',
    'windows-1255': 'he',
    'windows-1256': 'ar fa ur',
    'windows-1257': 'et lv lt',
    'windows-1258': 'vi',
    'windows-874': 'th',
    shift_jis: 'ja',
    gbk: 'zh-Hans',
    big5: 'zh-Hant',
    'euc-kr': 'ko',
    macintosh: WESTERN,
    maccenteuro: 'pl cs sk hu et lv lt',
    maccyrillic: 'ru uk bg',
    cp850: WESTERN,
    cp852: CENTRAL,
    cp866: 'ru uk',
    'iso-8859-2': CENTRAL,
    'iso-8859-15': WESTERN,
    'koi8-r': 'ru',
    'euc-jp': 'ja',
  }).map(([name, languages]) => [name, languages.split(' ').filter(Boolean)]),
);

/** The language of a locale, as `CODE_PAGES` names it. None for English, which says nothing of where a file comes from. */
export function languageOf(tag: string): string | undefined {
  const { language, script } = new Intl.Locale(tag).maximize();
  return Object.values(CODE_PAGES)
    .flat()
    .find((user) => user === language || user === `${language}-${script}`);
}

/** The code page in which Windows saves that language. */
export function codePageOf(language: string | undefined): string {
  return Object.keys(CODE_PAGES).find((name) => CODE_PAGES[name].includes(language ?? '')) ?? 'windows-1252';
}

/** The encodings that the import page offers, with the languages for which Windows saves in each. */
export const CODE_PAGES: Readonly<Record<string, readonly string[]>> = {
  'utf-8': [],
  'windows-1252': 'fr de es it pt nl sv da nb no nn fi is ca eu gl af id ms sw'.split(' '),
  'windows-1250': 'pl cs sk hu sl hr bs ro sq'.split(' '),
  'windows-1251': 'ru uk be bg sr mk kk'.split(' '),
  'windows-1253': ['el'],
  'windows-1254': ['tr', 'az'],
  'windows-1255': ['he'],
  'windows-1256': ['ar', 'fa', 'ur'],
  'windows-1257': ['et', 'lv', 'lt'],
  'windows-1258': ['vi'],
  'windows-874': ['th'],
  shift_jis: ['ja'],
  gbk: ['zh-Hans'],
  big5: ['zh-Hant'],
  'euc-kr': ['ko'],
  macintosh: [],
};

/** None for English, which is the default locale and so says nothing of where a file comes from. */
export function codePageOf(tag: string): string | undefined {
  const { language, script } = new Intl.Locale(tag).maximize();
  return Object.keys(CODE_PAGES).find((name) =>
    CODE_PAGES[name].some((user) => user === language || user === `${language}-${script}`),
  );
}

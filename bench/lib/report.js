export const whole = (number) => Math.round(number).toLocaleString('en-US');
export const short = (number) => (number >= 100 ? whole(number) : number.toPrecision(number >= 1 ? 3 : 2));

/** In Markdown, as docs/performance.md has it. */
export function printTable(title, headings, rows) {
  const lines = [headings, headings.map(() => '---'), ...rows].map((cells) => `| ${cells.join(' | ')} |`);
  console.log(`\n### ${title}\n\n${lines.join('\n')}`);
}

export function printTarget(name, value, { least = -Infinity, most = Infinity }) {
  const limit = most === Infinity ? `at least ${short(least)}` : `at most ${short(most)}`;
  console.log(`${value >= least && value <= most ? 'met   ' : 'MISSED'} ${name}: ${short(value)} (${limit})`);
}

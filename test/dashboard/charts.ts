import type { Chart } from 'purlin';

const months = ['Jan', 'Feb', 'Mar', 'Apr', 'May', 'Jun', 'Jul', 'Aug', 'Sep', 'Oct', 'Nov', 'Dec'];
const count = <T>(length: number, make: (n: number) => T) => Array.from({ length }, (_, n) => make(n));
const wave = (length: number, size: number, phase = 0) =>
  count(length, (n) => Math.round(size * (1.3 + Math.sin(n / 2 + phase) / 2 + n / length)));
const euros = { as: 'money', currency: 'EUR' } as const;
const year = { labels: count(12, (n) => `${months[(n + 5) % 12]} ${n < 7 ? 2025 : 2026}`) };
const ticks = year.labels.map((label) => label.split(' ') as [string, string]);
const teams = (number: number) =>
  count(number, (n) => ({ name: `Team ${n + 1}`, values: wave(12, 90 - n * 7, n) }));
const names = [
  'The Imaginary Roofing and Guttering Company of Nowhere Bay',
  'W'.repeat(60),
  '架空の建材株式会社',
];

/** Charts that are hard to draw well. */
export const examples: Chart[] = [
  {
    title: 'Money',
    ...year,
    ticks,
    format: euros,
    series: [{ values: wave(12, 812_345), links: count(12, (n) => `/one?month=${n}`) }],
  },
  { title: 'Line', kind: 'lines', ...year, series: [{ values: wave(12, 40) }] },
  { title: 'Lines', kind: 'lines', ...year, ticks, series: teams(9) },
  { title: 'Stacked', stacked: true, ...year, ticks, series: teams(9) },
  {
    title: 'Side by side',
    labels: ['Q1', 'Q2', 'Q3'],
    series: [
      { name: 'Plan', values: [5, 7, 2] },
      { name: 'Actual', values: [6, -3, null] },
    ],
  },
  {
    title: 'Long names',
    labels: [...names, ...count(20, (n) => `Customer ${n}`)],
    format: euros,
    series: [
      { values: count(23, (n) => `${n === 2 ? -700 : 2300 - n * 99}.50`), links: count(23, () => '/one') },
    ],
  },
  {
    title: 'Long names on a line',
    kind: 'lines',
    labels: names,
    series: [{ values: [0.001, 0.004, 0.002] }],
  },
  {
    title: 'Shares',
    kind: 'shares',
    labels: count(9, (n) => (n ? `Category ${n}` : names[0])),
    format: euros,
    series: [{ values: count(9, (n) => 90_000 - n * 9900), links: count(9, () => '/one') }],
  },
  {
    title: 'Horizontal series',
    horizontal: true,
    labels: ['North', 'South'],
    series: [
      { name: 'Plan', values: [5, 7] },
      { name: 'Actual', values: [6, 3] },
    ],
  },
  {
    title: '400 points',
    kind: 'lines',
    labels: count(400, (n) => `Day ${n + 1}`),
    series: [{ values: wave(400, 1e9).map((value, n) => (n % 90 === 50 ? null : value)) }],
  },
  { title: '400 bars', labels: count(400, String), series: [{ values: wave(400, -20) }] },
  { title: 'All zero', ...year, ticks, series: [{ values: count(12, () => 0) }] },
  { title: 'Zero shares', kind: 'shares', labels: ['Yes', 'No'], series: [{ values: [0, 0] }] },
  { title: 'One point', kind: 'lines', labels: ['Today'], series: [{ values: [1] }] },
  { title: 'One bar', labels: ['Today'], series: [{ values: [3] }] },
  { title: 'No data', labels: [], series: [] },
];

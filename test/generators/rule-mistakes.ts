const STATES = `status: 'a' | 'b' = 'a';`;
const flow = (transitions: string, rest = '') =>
  `@Workflow('status', { ${rest} transitions: { ${transitions} } })`;
const GO = flow(`go: { from: 'a', to: 'b' }`);
const parentOf = (own: string, child = '') =>
  `export class A { id!: number; kids!: B[]; ${own} } export class B { id!: number; a!: A; ${child} }`;
const ownerOf = (own: string, row = '', onRow = '') =>
  `${onRow} export class B { id!: number; ${row} } export class A { id!: number; @Owned() rows!: B[]; ${own} }`;
const referring = (own: string, other = '') =>
  `export class B { id!: number; ${other} } export class A { id!: number; b!: B; ${own} }`;
const one = (own: string, onClass = '') => `${onClass} export class A { id!: number; ${own} }`;

export const RULE_IMPORTS = `import { IsInt, MaxLength } from 'class-validator';
import { Access, Archivable, ChoicesWhere, Computed, CopiedFrom, DateOnly, Decimal, Key, Numbered, OnlyWhen, Owned, Rollup, Stamp, sum, Unique, Workflow } from 'purlin';`;

/** Classes named A and B, with what must be said of them. */
// prettier-ignore
export const MISTAKES: [source: string, message: string][] = [
  [one('@Computed((a: A) => a.x + 1) x!: number;'), 'A.x is worked out from itself.'],
  [one('@Computed((a: A) => a.y) x!: number; @Computed(({ x }: A) => x) y!: number;'), 'A.x is worked out in a circle: A.x needs A.y needs A.x.'],
  [one('@Computed((a: A) => `${a.y}`) x!: string; @Computed(() => 1) y!: number;'), 'A.x reads y, which is declared later'],
  [parentOf(`@Rollup('kids', { sum: 'n' }) x!: number;`, '@Computed((b: B) => b.a.x) n!: number;'), 'A.x needs B.n needs A.x'],
  [one(`up?: A; kids!: A[]; @Rollup('kids', { sum: 'y' }) x!: number; @Computed((a: A) => a.up?.x) y!: number;`), 'A.x needs A.y needs A.x'],
  [ownerOf(`@Computed((a: A) => sum(a.rows, 'n')) x!: number;`, '@Computed((_: B, a: A) => a.x) n!: number;'), 'A.x needs B.n needs A.x'],
  [ownerOf('@Computed(() => 1) x!: number;', '@Computed((_: B, a: A) => a.x) n!: number;'), 'B.n reads A.x, which is worked out after the rows.'],
  [parentOf('@Computed((a: A) => a.kids.length) x!: number;'), "Use @Rollup('kids', ...)"],
  [referring(`@CopiedFrom('b.y') x?: string;`, `a?: A; @CopiedFrom('a.x') y?: string;`), 'A.x is copied in a circle: A.x needs B.y needs A.x.'],
  [one(STATES, flow(`go: { from: 'a', to: 'c' }`)), 'A has the transition "go", but there is no state "c". Use one of: a, b.'],
  [one(STATES, flow('', `editable: ['z'],`)), 'there is no state "z"'],
  [one(STATES, flow('', `except: ['note'],`)), 'A has no field "note". Use one of: id, status.'],
  [one(STATES, flow(`go: { from: 'a', to: 'b', asks: ['why'] }`)), 'A has no field "why"'],
  [one(STATES, flow(`go: { from: 'a', to: 'b', asks: ['status'] }`)), 'cannot ask for status'],
  [one(`${STATES} n!: number;`, flow(`go: { from: 'a', to: 'b', notBy: 'n' }`)), 'n names no user'],
  [one(`status!: 'a' | 'b';`, GO), "status has no default. Give it the state that a record starts in, as in = 'a'."],
  [one(`status = '';`, GO), 'status lists no states'],
  ...['edit', 'restore', 'created', 'updated', 'export'].map((name): [string, string] => [one(STATES, flow(`${name}: { from: 'a', to: 'b' }`)), `"${name}", but Purlin has an action or an event of that name.`]),
  [one(STATES, flow(`'send back': { from: 'a', to: 'b' }`)), 'cannot name an action'],
  [one(`${STATES} @Numbered('{0}', { on: 'og' }) x?: string;`, GO), 'A has no transition "og". Use one of: go.'],
  [one(`${STATES} @Numbered('{0}', { on: 'go' }) x!: string;`, GO), 'has no number before "go". Make it optional'],
  [one(`@Numbered('{0}') x!: number;`), 'is no plain text'],
  [one(`@MaxLength(4) @Numbered('A-{000}') x!: string;`), 'too short for a number such as A-001'],
  [one(`day!: string; @Numbered('{year}{0}', { date: 'day' }) x!: string;`), 'day is no date'],
  [ownerOf('', `@Numbered('{0}') x!: string;`), 'B.x has @Numbered, but its rows are owned by A.'],
  [one(`@Key() @Numbered('{0}') x!: string;`), 'but is the key'],
  [parentOf(`@Rollup('kids', { sum: 'n' }) x!: number;`, 'n!: string;'), 'B.n has no sum.'],
  [parentOf(`@Rollup('kids', { sum: 'm' }) x!: number;`, 'n!: number;'), 'B has no field "m".'],
  [parentOf(`@Decimal(9, 2) @Rollup('kids', { sum: 'n' }) x!: string;`, '@Decimal(9, 3) n!: string;'), 'fewer decimal places than B.n'],
  [parentOf(`@Decimal(9, 2) @Rollup('kids', { sum: 'n' }) x!: string;`, 'n!: number;'), 'B.n is a floating-point number'],
  [parentOf(`@Rollup('kids', { max: 'n' }) x!: Date;`, 'n!: Date;'), 'an empty list has no max. Make it optional'],
  [parentOf(`@Rollup('kids', { count: true }) x!: string;`), 'a count is a number'],
  [parentOf(`@Rollup('kids', { count: true, where: { 'a.id': 1 } }) x!: number;`), 'a.id is in another record'],
  [parentOf(`@Rollup('kids', { count: true, where: { status: ['a', 'c'] } }) x!: number;`, STATES), 'B.status is never "c".'],
  [ownerOf(`@Rollup('rows', { sum: 'n' }) x!: number;`, 'n!: number;'), "Use @Computed((record: A) => sum(record.rows, 'n'))."],
  [referring(`tags!: B[]; @Rollup('tags', { count: true }) x!: number;`), 'that is a many-to-many. Use @Computed'],
  [one('@OnlyWhen(() => true) x!: string;'), 'so it is sometimes NULL'],
  [ownerOf('').replace('@Owned()', '@Owned() @OnlyWhen(() => true)'), 'is a list of rows'],
  [one('@OnlyWhen(() => true) @Computed(() => 1) x?: number;'), 'has @OnlyWhen, but is derived'],
  [one('@ChoicesWhere(() => ({})) x?: string;'), 'has @ChoicesWhere, which is for a reference'],
  [one(`@Stamp('created') x!: number;`), 'can hold neither a time nor a user'],
  [one(`@Stamp('made') x?: Date;`), 'A has no transition "made". Give it a @Workflow.'],
  [one(`${STATES} @Stamp('go') x!: Date;`, GO), 'is blank before "go"'],
  [referring(`@CopiedFrom('b.y') x!: number;`, 'y!: string;'), 'cannot hold every value of that'],
  [referring(`@CopiedFrom('b.z') x!: number;`), 'B has no field "z"'],
  ['export class B { @Computed(() => 1) x!: number; } export class A { id!: number; b!: B; }', 'A.b.x has @Computed, but is in an embedded class'],
  [ownerOf('', STATES, GO), 'B has @Workflow, but its rows are saved and deleted with their A.'],
  [ownerOf('', '', '@Archivable()'), 'B has @Archivable(), but its rows'],
  [one('archivedAt!: string;', '@Archivable()'), 'needs archivedAt for itself'],
  [one(`@Stamp('created') @Computed(() => new Date()) x!: Date;`), 'from both @Computed and @Stamp'],
  [one('x!: string;', `@Unique(['x', 'y'])`), 'A has @Unique([...]), but A has no field "y".'],
];

/** Each looks like one of those. */
// prettier-ignore
export const SOUND = [
  one(`up?: A; kids!: A[]; own!: number; @Rollup('kids', { sum: 'all' }) below!: number; @Computed((a: A) => a.own + a.below) all!: number;`),
  one(`up?: A; @Computed((a: A) => (a.up?.depth ?? 0) + 1) depth!: number; @CopiedFrom('up.unit') unit?: string;`),
  one('@Computed((a: A) => `${a.id}/a.file` + "a.file" /* a.file */) file!: string;'),
  ownerOf('@Computed((a: A) => sum(a.rows, (a: B) => a.n)) n!: number;', 'n!: number;'),
  ownerOf(`rate!: number; @Computed((a: A) => sum(a.rows, 'n')) n!: number;`, '@Computed((_: B, a: A) => a.rate) n!: number;'),
  parentOf(`@Rollup('kids', { sum: 'n' }) x!: number;`, `@CopiedFrom('a.x') before!: number; @Computed((b: B) => b.before) n!: number;`),
];

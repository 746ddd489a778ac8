import { quote } from '../quote.js';
import { sameName, TOKEN, unquote } from '../sql-words.js';

/** Words, names and literals. What stands in brackets is one token, as it was written. */
type Tokens = string[];

const TABLE_RULE = /^(CONSTRAINT|PRIMARY|UNIQUE|CHECK|FOREIGN)$/i;
const COLUMN_RULE = /^(CONSTRAINT|PRIMARY|NOT|NULL|UNIQUE|CHECK|DEFAULT|COLLATE|REFERENCES|GENERATED|AS)$/i;

/** A constraint, default or collation, of a column or of the table. */
export class Clause {
  /** Its first keyword, in capitals. */
  readonly kind: string;

  constructor(readonly tokens: Tokens) {
    this.kind = (tokens[/^CONSTRAINT$/i.test(tokens[0]) ? 2 : 0] ?? '').toUpperCase();
  }

  static of(sql: string): Clause {
    return new Clause(tokensOf(sql));
  }

  get name(): string | undefined {
    return /^CONSTRAINT$/i.test(this.tokens[0]) ? unquote(this.tokens[1]) : undefined;
  }

  /** The columns that a table's key or unique rule lists. */
  get columns(): string[] {
    return listIn(this.brackets).map(([name]) => unquote(name));
  }

  /** The table that a foreign key refers to. */
  get target(): string | undefined {
    const place = this.tokens.findIndex((token) => /^REFERENCES$/i.test(token));
    return place < 0 ? undefined : unquote(this.tokens[place + 1]);
  }

  mentions(column: string): boolean {
    const words = this.brackets.match(TOKEN) ?? [];
    return words.some(
      (word, place) => word[0] !== "'" && words[place + 1] !== '(' && sameName(unquote(word), column),
    );
  }

  get brackets(): string {
    return this.tokens.find((token) => token.startsWith('(')) ?? '()';
  }
}

export interface ColumnText {
  name: string;
  type: string;
  clauses: Clause[];
}

/** A `CREATE TABLE`, taken apart just enough to change one part and keep all others as they are. */
export class TableText {
  readonly columns: ColumnText[] = [];
  rules: Clause[] = [];
  /** Such as `WITHOUT ROWID` or `STRICT`. */
  readonly options: string;

  constructor(
    readonly name: string,
    sql: string,
  ) {
    const tokens = tokensOf(sql);
    const body = tokens.findIndex((token) => token.startsWith('('));
    this.options = tokens.slice(body + 1).join(' ');
    for (const item of listIn(tokens[body])) {
      if (TABLE_RULE.test(item[0])) this.rules.push(...clausesOf(item, TABLE_RULE).clauses);
      else this.columns.push(columnOf(item));
    }
  }

  addColumn(sql: string): void {
    this.columns.push(columnOf(tokensOf(sql)));
  }

  /** Takes out the clauses that `unwanted` picks, given the column that each is on. Returns whether there were any. */
  remove(unwanted: (clause: Clause, column?: string) => boolean): boolean {
    const before = this.toString();
    this.rules = this.rules.filter((clause) => !unwanted(clause));
    for (const column of this.columns) {
      column.clauses = column.clauses.filter((clause) => !unwanted(clause, column.name));
    }
    return this.toString() !== before;
  }

  toString(): string {
    const text = ({ tokens }: Clause): string => tokens.join(' ');
    const columns = this.columns.map(({ name, type, clauses }) =>
      [quote(name), type, ...clauses.map(text)].join(' '),
    );
    return `CREATE TABLE ${quote(this.name)} (${[...columns, ...this.rules.map(text)].join(', ')}) ${this.options}`;
  }
}

function columnOf([name, ...rest]: Tokens): ColumnText {
  const { before, clauses } = clausesOf(rest, COLUMN_RULE);
  return { name: unquote(name), type: before.join(' ').replace(' (', '('), clauses };
}

function clausesOf(tokens: Tokens, keyword: RegExp): { before: Tokens; clauses: Clause[] } {
  const groups: Tokens[] = [[]];
  tokens.forEach((token, place) => {
    const [named = '', previous = '', next = ''] = [tokens[place - 2], tokens[place - 1], tokens[place + 1]];
    const continues =
      /^CONSTRAINT$/i.test(named) ||
      /^(SET \w+|NOT NULL|ALWAYS AS)$/i.test(`${previous} ${token}`) ||
      (/^DEFAULT$/i.test(previous) && !/^SET$/i.test(named)) ||
      /^NOT DEFERRABLE$/i.test(`${token} ${next}`);
    if (keyword.test(token) && !continues) groups.push([]);
    groups[groups.length - 1].push(token);
  });
  return { before: groups[0], clauses: groups.slice(1).map((group) => new Clause(group)) };
}

function tokensOf(sql: string): Tokens {
  const tokens: Tokens = [];
  let depth = 0;
  let start = 0;
  for (const { 0: token, index } of sql.matchAll(TOKEN)) {
    if (token === '(') {
      if (depth++ === 0) start = index;
    } else if (token === ')') {
      if (--depth === 0) tokens.push(sql.slice(start, index + 1));
    } else if (depth === 0 && !/^(--|\/\*)/.test(token)) {
      tokens.push(token);
    }
  }
  return tokens;
}

/** The items of `(a, b, c)`. */
function listIn(brackets: string): Tokens[] {
  const items: Tokens[] = [[]];
  for (const token of tokensOf(brackets.slice(1, -1))) {
    if (token === ',') items.push([]);
    else items[items.length - 1].push(token);
  }
  return items.filter((item) => item.length > 0);
}

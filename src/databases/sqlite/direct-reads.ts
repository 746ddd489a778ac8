import type BetterSqlite3 from 'better-sqlite3';
import { LRUCache } from 'lru-cache';
import { QueryFailedError, type DataSource } from 'typeorm';

type Parameters = Record<string, unknown>;

/**
 * SELECTs on one better-sqlite3 connection, prepared once and run without TypeORM's query runner,
 * which costs more than a small query does.
 */
export class DirectReads {
  private readonly statements = new LRUCache<string, BetterSqlite3.Statement<[Parameters]>>({ max: 500 });

  constructor(
    private readonly dataSource: DataSource,
    private readonly database: BetterSqlite3.Database,
  ) {}

  /** Each row as a list, or as an object. Undefined when the query is TypeORM's to run. */
  rows<Row>(sql: string, parameters: Parameters, asLists: boolean): Row[] | undefined {
    const values = this.isWatched ? undefined : bindable(parameters);
    if (!values) return undefined;
    this.dataSource.logger.logQuery(sql);
    try {
      let statement = this.statements.get(sql);
      if (!statement) this.statements.set(sql, (statement = this.database.prepare(sql)));
      return statement.raw(asLists).all(values) as Row[];
    } catch (error) {
      throw new QueryFailedError(sql, Object.values(parameters), error as Error);
    }
  }

  /** Whether the app has asked TypeORM to tell it of each query. */
  private get isWatched(): boolean {
    const { options, subscribers } = this.dataSource;
    return (
      Boolean(options.logging || options.logger || options.maxQueryExecutionTime) ||
      subscribers.some(({ beforeQuery, afterQuery }) => beforeQuery ?? afterQuery)
    );
  }
}

/** Undefined when a value needs converting, as a date does. */
function bindable(parameters: Parameters): Parameters | undefined {
  const values: Parameters = {};
  for (const name in parameters) {
    const value = parameters[name];
    if (typeof value === 'boolean' || Number.isSafeInteger(value)) values[name] = BigInt(value as number);
    else if (typeof value === 'string' || Number.isFinite(value) || value === null) values[name] = value;
    else return undefined;
  }
  return values;
}

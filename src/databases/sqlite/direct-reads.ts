import type BetterSqlite3 from 'better-sqlite3';
import { LRUCache } from 'lru-cache';
import { QueryFailedError, type DataSource } from 'typeorm';
import type { NamedParameters, QuickReads } from '../statements.js';
import { isBusy } from './waiting.js';

/**
 * SELECTs on one better-sqlite3 connection, prepared once and run without TypeORM's query runner,
 * which costs more than a small query does.
 */
export class DirectReads implements QuickReads {
  private readonly statements = new LRUCache<string, BetterSqlite3.Statement<[NamedParameters]>>({
    max: 500,
  });

  constructor(
    private readonly dataSource: DataSource,
    private readonly database: BetterSqlite3.Database,
  ) {}

  rows<Row>(sql: string, parameters: NamedParameters, asLists: boolean): Row[] | undefined {
    const values = this.isWatched ? undefined : bindable(parameters);
    if (!values) return undefined;
    this.dataSource.logger.logQuery(sql);
    try {
      let statement = this.statements.get(sql);
      if (!statement) this.statements.set(sql, (statement = this.database.prepare(sql)));
      return statement.raw(asLists).all(values) as Row[];
    } catch (error) {
      // The other way can wait.
      if (isBusy(error)) return undefined;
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
function bindable(parameters: NamedParameters): NamedParameters | undefined {
  const values: NamedParameters = {};
  for (const name in parameters) {
    const value = parameters[name];
    if (typeof value === 'boolean' || Number.isSafeInteger(value)) values[name] = BigInt(value as number);
    else if (typeof value === 'string' || Number.isFinite(value) || value === null) values[name] = value;
    else return undefined;
  }
  return values;
}

import type { ColumnType, DataSource } from 'typeorm';

type Respellings = Partial<Record<string, ColumnType>>;

const ON_SQLITE: Respellings = {
  bool: 'boolean',
  bytea: 'blob',
  char: 'varchar',
  'character varying': 'varchar',
  citext: 'text',
  enum: 'simple-enum',
  int4: 'integer',
  timestamp: 'datetime',
  timestamptz: 'datetime',
  'timestamp with time zone': 'datetime',
  'timestamp without time zone': 'datetime',
};
const ON_POSTGRES: Respellings = {
  blob: 'bytea',
  datetime: 'timestamptz',
  double: 'double precision',
  nvarchar: 'varchar',
  tinyint: 'smallint',
};
const UNZONED = /^\d{4}-\d\d-\d\d[T ]\d\d:\d\d(:\d\d(\.\d+)?)?$/;

/** Connects, and lets entities that were written for one database run on the other. */
export async function initializePortably(dataSource: DataSource): Promise<void> {
  const { driver } = dataSource;
  const isSqlite = dataSource.options.type !== 'postgres';
  const respellings = isSqlite ? ON_SQLITE : ON_POSTGRES;
  driver.supportedDataTypes.push(...(Object.keys(respellings) as ColumnType[]));
  driver.withLengthColumnTypes.push('char', 'character varying', 'nvarchar');
  await dataSource.initialize();
  for (const column of dataSource.entityMetadatas.flatMap(({ columns }) => columns)) {
    if (typeof column.type === 'string') column.type = respellings[column.type] ?? column.type;
  }
  keepTimesInUtc(dataSource, isSqlite);
  if (!isSqlite) giveNewKeysAsNumbers(dataSource);
}

/** TypeORM converts a `bigint` that it selects, but not the one that an INSERT returns. */
function giveNewKeysAsNumbers({ driver }: DataSource): void {
  const generated = driver.createGeneratedMap.bind(driver);
  driver.createGeneratedMap = (entity, returned?: Record<string, unknown>, ...rest): object | undefined => {
    for (const { type, databaseName } of entity.columns) {
      if (type === Number && typeof returned?.[databaseName] === 'string')
        returned[databaseName] = Number(returned[databaseName]);
    }
    return generated(entity, returned, ...rest);
  };
}

/** A time that is stored without a zone is in UTC. TypeORM would take some as being in the server's zone. */
function keepTimesInUtc({ driver }: DataSource, isSqlite: boolean): void {
  const [read, write] = [
    driver.prepareHydratedValue.bind(driver),
    driver.preparePersistentValue.bind(driver),
  ];
  if (isSqlite) {
    driver.prepareHydratedValue = (value: unknown, column): unknown => {
      const isTime = typeof value === 'string' && (column.type === Date || column.type === 'datetime');
      return read(isTime && UNZONED.test(value) ? `${value}Z` : value, column);
    };
  } else {
    driver.preparePersistentValue = (value: unknown, column): unknown => {
      const prepared: unknown = write(value, column);
      return prepared instanceof Date && !Number.isNaN(prepared.getTime())
        ? prepared.toISOString()
        : prepared;
    };
  }
}

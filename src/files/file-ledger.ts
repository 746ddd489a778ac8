import type { DataSource, EntityManager } from 'typeorm';
import { countChanges } from '../records/count-changes.js';
import { runSql } from '../records/sql.js';

/** In place of a count: the bytes are being deleted, so no record may take the file any more. */
const CONDEMNED = -1;

export interface UnusedFile {
  id: string;
  /** No write through a repository has ever taken it. */
  isAbandoned: boolean;
}

/**
 * `purlin_files`: how many records hold each file. The counts change in the records' own transactions, and
 * bytes are deleted only by what is committed here, so neither a rollback nor a crash loses or strands a file.
 */
export class FileLedger {
  constructor(private readonly database: DataSource | EntityManager) {}

  async enter(id: string, keepUntil: number): Promise<void> {
    await this.change('INSERT INTO purlin_files (id, uses, keep_until) VALUES (:id, 0, :keepUntil)', {
      id,
      keepUntil,
    });
  }

  /** False when the file is gone. */
  hold(id: string): Promise<boolean> {
    return this.change('UPDATE purlin_files SET uses = uses + 1 WHERE id = :id AND uses >= 0', { id });
  }

  async letGo(id: string): Promise<void> {
    await this.change('UPDATE purlin_files SET uses = uses - 1, keep_until = 0 WHERE id = :id AND uses > 0', {
      id,
    });
  }

  async has(id: string): Promise<boolean> {
    const sql = 'SELECT id FROM purlin_files WHERE id = :id AND uses >= 0';
    return (await runSql(this.database, sql, { id })).length > 0;
  }

  /** In the order of their ids, from after that one. */
  async unused(after: string, limit: number): Promise<UnusedFile[]> {
    const rows = await runSql<{ id: string; keep_until: number | string }>(
      this.database,
      'SELECT id, keep_until FROM purlin_files ' +
        'WHERE uses <= 0 AND keep_until <= :now AND id > :after ORDER BY id LIMIT :limit',
      { now: Date.now(), after, limit },
    );
    return rows.map(({ id, keep_until }) => ({ id, isAbandoned: Number(keep_until) > 0 }));
  }

  /** False when a record holds the file. */
  condemn(id: string): Promise<boolean> {
    return this.change(`UPDATE purlin_files SET uses = ${CONDEMNED} WHERE id = :id AND uses <= 0`, { id });
  }

  async strike(id: string): Promise<void> {
    await this.change('DELETE FROM purlin_files WHERE id = :id', { id });
  }

  private async change(sql: string, parameters: Record<string, unknown>): Promise<boolean> {
    return (await countChanges(this.database, sql, parameters)) > 0;
  }
}

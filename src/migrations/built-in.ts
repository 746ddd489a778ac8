import type { Migration, Schema } from './schema.js';

export const BUILT_IN_PREFIX = 'purlin/';

/**
 * Purlin's own tables. These run before an app's migrations and are never reverted.
 * The last one applied is the version of the format, so add to this list and never edit it.
 */
export const builtInMigrations: readonly Migration[] = [
  {
    name: `${BUILT_IN_PREFIX}001-sessions`,
    async up(schema: Schema): Promise<void> {
      await schema.createTable('purlin_sessions', {
        id: { type: 'text', primary: true },
        data: { type: 'text' },
        expires_at: { type: 'integer' },
      });
      await schema.addIndex('purlin_sessions', ['expires_at']);
    },
  },
];

import { AllowHtml, column, defineEntity, Password, type Schema } from 'purlin';

/** A model for suites that need some record, and are not about data. */
export class Note {
  id!: number;
  title!: string;
  owner?: string | null;
  @AllowHtml() body?: string | null;
  @Password() secret?: string | null;
}

export const NoteEntity = defineEntity(Note, {
  tableName: 'notes',
  columns: {
    id: column.integer({ primary: true, generated: true }),
    title: column.text(),
    owner: column.text({ nullable: true }),
    body: column.text({ nullable: true }),
    secret: column.text({ nullable: true }),
  },
});

export function createNotes(schema: Schema) {
  return schema.createTable('notes', {
    id: { type: 'integer', primary: true, generated: true },
    title: { type: 'text' },
    owner: { type: 'text', nullable: true },
    body: { type: 'text', nullable: true },
    secret: { type: 'text', nullable: true },
  });
}

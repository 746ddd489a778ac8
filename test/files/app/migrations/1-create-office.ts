import type { Schema } from 'purlin';

const id = { type: 'integer', primary: true, generated: true } as const;
const text = { type: 'text' } as const;
const optional = { type: 'text', nullable: true } as const;
const binary = { type: 'binary', nullable: true } as const;
const paper = { type: 'integer', references: 'papers.id', onDelete: 'cascade' } as const;

export async function up(schema: Schema) {
  await schema.createTable('folders', { id, name: text, icon: binary });
  await schema.createTable('labels', {
    code: { ...text, primary: true },
    token: optional,
    name: text,
    owner: text,
    sample: text,
  });
  await schema.createTable('papers', {
    id,
    title: text,
    owner: text,
    fee: { type: 'decimal', precision: 10, scale: 2, nullable: true },
    due: { type: 'datetime', nullable: true },
    password: optional,
    photo: optional,
    contract: optional,
    extra: optional,
    unshown: optional,
    scan: binary,
    cover_note: optional,
    cover_pin: optional,
    cover_art: optional,
    folder_id: { type: 'integer', nullable: true, references: 'folders.id', onDelete: 'cascade' },
  });
  await schema.createTable('sheets', { id, caption: text, image: optional, code: optional, paper_id: paper });
  await schema.createTable('paper_labels', {
    paper_id: { ...paper, primary: true },
    label_code: { ...text, primary: true, references: 'labels.code', onDelete: 'cascade' },
  });
}

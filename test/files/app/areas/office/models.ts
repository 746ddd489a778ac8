import {
  column,
  Decimal,
  defineEntity,
  embedded,
  History,
  ImageUpload,
  Owned,
  Password,
  relation,
  Secret,
  Upload,
  type StoredFile,
} from 'purlin';

export class Folder {
  id!: number;
  name!: string;
  icon?: Buffer | null;
}

@History()
export class Label {
  code!: string;
  @Secret() token?: string | null;
  name!: string;
  owner!: string;
  @Upload() sample!: StoredFile;
}

export class Cover {
  note?: string | null;
  @Secret() pin?: string | null;
  @Upload() art?: StoredFile | null;
}

export class Sheet {
  id!: number;
  caption!: string;
  @ImageUpload() image?: StoredFile | null;
  @Secret() code?: string | null;
}

@History()
export class Paper {
  id!: number;
  title!: string;
  owner!: string;
  @Decimal(10, 2) fee?: string | null;
  due?: Date | null;
  @Password() password?: string | null;
  @ImageUpload() photo?: StoredFile | null;
  @Upload({ maxBytes: 2048, types: ['application/pdf', 'text/csv'] }) contract?: StoredFile | null;
  @Upload() extra?: StoredFile | null;
  @Upload() unshown?: StoredFile | null;
  scan?: Buffer | null;
  cover?: Cover | null;
  folder?: Folder | null;
  labels!: Label[];
  @Owned() sheets!: Sheet[];
}

const id = column.integer({ primary: true, generated: true });
const nullable = true;

export const entities = [
  defineEntity(Folder, {
    tableName: 'folders',
    columns: { id, name: column.text(), icon: column.binary({ nullable }) },
  }),
  defineEntity(Label, {
    tableName: 'labels',
    columns: {
      code: column.text({ primary: true }),
      token: column.text({ nullable }),
      name: column.text(),
      owner: column.text(),
      sample: column.file(),
    },
  }),
  defineEntity(Sheet, {
    tableName: 'sheets',
    columns: {
      id,
      caption: column.text(),
      image: column.file({ nullable }),
      code: column.text({ nullable }),
    },
    relations: { paper: relation.reference(() => Paper, { column: 'paper_id', onDelete: 'CASCADE' }) },
  }),
  defineEntity(Paper, {
    tableName: 'papers',
    columns: {
      id,
      title: column.text(),
      owner: column.text(),
      fee: column.decimal(10, 2, { nullable }),
      due: column.datetime({ nullable }),
      password: column.text({ nullable }),
      photo: column.file({ nullable }),
      contract: column.file({ nullable }),
      extra: column.file({ nullable }),
      unshown: column.file({ nullable }),
      scan: column.binary({ nullable }),
    },
    embeddeds: {
      cover: embedded(Cover, {
        optional: true,
        columns: {
          note: column.text({ name: 'cover_note', nullable }),
          pin: column.text({ name: 'cover_pin', nullable }),
          art: column.file({ name: 'cover_art', nullable }),
        },
      }),
    },
    relations: {
      folder: relation.reference(() => Folder, { column: 'folder_id', nullable, onDelete: 'CASCADE' }),
      labels: relation.references(() => Label, {
        table: 'paper_labels',
        column: 'paper_id',
        targetColumn: 'label_code',
      }),
      sheets: relation.owned(() => Sheet, 'paper'),
    },
  }),
];

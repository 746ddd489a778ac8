import { Access, column, defineEntity, relation, Secret } from 'purlin';

export class Folder {
  id!: number;
  owner!: string;
}

export class Sheet {
  id!: number;
  title!: string;
  folder!: Folder; // ! folder: warning: a scope that follows the reference, such as { 'folder.owner': user?.name }
  cost!: number; // ! cost: warning: is in no view and no form, but anyone who has the record can learn it from the list's search and filters and the API
  margin!: number; // ! margin: warning: is shown only to some roles
  @Access({ read: ['Manager'] }) bonus!: number;
  @Secret() pin!: string;
}

const [id, text, number] = [
  column.integer({ primary: true, generated: true }),
  column.text(),
  column.number(),
];
defineEntity(Folder, { columns: { id, owner: text } });
defineEntity(Sheet, {
  columns: { id, title: text, cost: number, margin: number, bonus: number, pin: text },
  relations: { folder: relation.reference(() => Folder, { column: 'folder_id' }) },
});

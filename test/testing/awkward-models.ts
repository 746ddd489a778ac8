const model = (name: string, body: string, imports = '') => ({
  [`areas/shop/models/${name}.ts`]: `import * as v from 'class-validator';\n${imports}\n${body}\n`,
});
const uses = (...names: string[]) =>
  names.map((name) => `import type { ${name} } from './${name.toLowerCase()}.js';`).join('\n');

/** Models whose generated tests must each take another way. */
export const awkwardModels = {
  // A typed key, a reference to itself, a pattern, a password, and a field that no form sets.
  ...model(
    'clerk',
    `export class Clerk {
      @Key() @v.Matches(/^[A-Z]{3}\\d$/) code!: string;
      @Unique() @v.IsEmail() email?: string;
      @Password() @v.MinLength(8) password!: string;
      readonly hiredAt: Date = new Date();
      manager?: Clerk;
      branch!: Branch;
    }`,
    `import { Key, Password, Unique } from 'purlin';\n${uses('Branch')}`,
  ),
  // In a circle with Clerk, and with no text that could be left blank.
  ...model(
    'branch',
    `export class Branch {
      @v.IsUUID() id!: string;
      open = true;
      days!: ('mon' | 'tue')[];
      head?: Clerk;
    }`,
    uses('Clerk'),
  ),
  // Named as the test's own variables are, with a rule across fields.
  ...model(
    'form',
    `export class Form {
      id!: number;
      starts!: Date;
      ends!: Date;
      validate() {
        return this.ends > this.starts ? [] : ['It must end after it starts.'];
      }
    }`,
  ),
  // Embedded values, many-to-many, files, and owned rows with a cell that no form sets.
  ...model(
    'order',
    `export class Address { @v.MaxLength(20) city!: string; colour?: Colour; }
    export class Line { id!: number; colour!: Colour; @v.IsInt() @v.Min(1) quantity = 1; readonly addedAt: Date = new Date(); }
    export class Order {
      id!: number;
      billing!: Address;
      shipping?: Address;
      @v.ArrayMinSize(2) colours!: Colour[];
      @Owned() lines!: Line[];
      @Upload({ types: ['application/pdf'] }) invoice!: StoredFile;
      @ImageUpload() stamp?: Buffer;
    }`,
    `import { ImageUpload, Owned, StoredFile, Upload } from 'purlin';\n${uses('Colour')}`,
  ),
  // A composite key, of which one part is a reference.
  ...model(
    'stock',
    `export class Stock { @Key() colour!: Colour; @Key() shelf!: string; @v.IsInt() count!: number; }`,
    `import { Key } from 'purlin';\n${uses('Colour')}`,
  ),
  // Nothing to edit.
  ...model('colour', 'export class Colour { @Key() name!: string; }', "import { Key } from 'purlin';"),
};

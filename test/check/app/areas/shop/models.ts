import { column, defineEntity, embedded, Owned, relation } from 'purlin';

export enum Size {
  Small = 'small',
  Large = 'large',
}

export class Category {
  id!: number;
  name!: string;
}

export class Address {
  city!: string;
  street!: string;
}

export class Part {
  id!: number;
  quantity!: number;
  note?: string;
}

export class Product {
  id!: number;
  name!: string;
  price!: number;
  cost?: number;
  status!: 'draft' | 'listed';
  size?: Size;
  category?: Category | null;
  origin!: Address;
  @Owned() parts!: Part[];

  get margin(): number {
    return this.price - (this.cost ?? 0);
  }

  describe(): string {
    return this.name;
  }
}

const id = column.integer({ primary: true, generated: true });
defineEntity(Part, { columns: { id, quantity: column.integer() } });
defineEntity(Product, {
  columns: { id, name: column.text(), price: column.number(), cost: column.number() },
  embeddeds: { origin: embedded(Address, { columns: { city: column.text() } }) },
  relations: { parts: relation.owned(() => Part, 'product') },
});

/** Named as one of Purlin's types is. */
export class Page {
  heading!: string;
}

export type Block = { kind: 'text'; text: string } | { kind: 'link'; href: string };

export interface Showcase {
  mode: 'short' | 'long';
  products: Product[];
  blocks: Block[];
  totals: Record<string, Part>;
  byName: Map<string, Category>;
  loose: unknown;
}

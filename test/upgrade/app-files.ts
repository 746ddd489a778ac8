// What the app's developer wrote. A release accepted all of it, so it must never be changed to suit a later Purlin.

const folder = 'areas/shop/models';

export const models = {
  [`${folder}/category.ts`]: `import { MaxLength } from 'class-validator';
import { Unique } from 'purlin';
import type { Product } from './product.js';

export class Category {
  id!: number;
  @MaxLength(40) @Unique() name!: string;
  parent?: Category;
  products!: Product[];
}
`,
  [`${folder}/tag.ts`]: `export class Tag {
  id!: number;
  name!: string;
}
`,
  [`${folder}/product.ts`]: `import { IsEmail, IsInt, MaxLength, Min } from 'class-validator';
import { DateOnly, Decimal, History, type StoredFile, Unique, Upload } from 'purlin';
import type { Category } from './category.js';
import type { Tag } from './tag.js';

export enum Grade {
  Basic,
  Trade,
  Premium,
}

@History()
export class Product {
  id!: number;
  name!: string;
  @MaxLength(20) @Unique() code!: string;
  @Decimal(10, 2) price!: string;
  @IsInt() @Min(0) stock!: number;
  grade!: Grade;
  status: 'draft' | 'listed' | 'retired' = 'draft';
  active!: boolean;
  @DateOnly() released?: string;
  @IsEmail() contact?: string;
  @Upload() manual?: StoredFile;
  category!: Category;
  tags!: Tag[];
}
`,
  [`${folder}/address.ts`]: `export class Address {
  street!: string;
  city!: string;
}
`,
  [`${folder}/order.ts`]: `import { History, Owned } from 'purlin';
import type { Address } from './address.js';
import type { OrderLine } from './order-line.js';

@History()
export class Order {
  id!: number;
  title!: string;
  placed!: Date;
  readonly owner?: string;
  shipTo?: Address;
  @Owned() lines!: OrderLine[];

  *validate() {
    if (this.title === 'Untitled') yield { field: 'title', message: 'Give the order a real title.' };
  }
}
`,
  [`${folder}/order-line.ts`]: `import { IsInt, Min } from 'class-validator';
import type { Product } from './product.js';

export class OrderLine {
  id!: number;
  product!: Product;
  @IsInt() @Min(1) quantity: number = 1;
}
`,
};

export const scaffoldCommands = [
  'generate auth',
  'scaffold Category --no-repository --public',
  'scaffold Product Order --api --roles Manager,Clerk',
];

export interface Edit {
  path: string;
  old: string | RegExp;
  text: string;
}

const imported = (path: string, line: string): Edit => ({ path, old: /^/, text: `${line}\n` });
const products = 'areas/shop/controllers/products.controller.ts';
const categories = 'areas/shop/controllers/categories.controller.ts';
const orders = 'areas/shop/repositories/order.repository.ts';
const area = 'areas/shop/shop.area.ts';

/** What the edits need, and what a merge may lay out in another way. */
export const wiring: Edit[] = [
  imported(orders, "import type { CurrentRequest } from 'purlin';"),
  imported(area, "import { DeskController } from './controllers/desk.controller.js';"),
  { path: area, old: 'controllers: [', text: 'controllers: [DeskController, ' },
  // An app has none of the options that a later `purlin new` turns on.
  { path: 'src/app.module.ts', old: /forRoot\(\{.*?\}\)/s, text: "forRoot({ title: 'Back office' })" },
];

/** `$&` stands for `old`. */
export const edits: Edit[] = [
  {
    path: `${folder}/product.ts`,
    old: '  tags!: Tag[];\n',
    text: `$&
  worth(): number {
    return Number(this.price) * this.stock;
  }
`,
  },
  {
    path: products,
    old: "  @Get('new')\n",
    text: `  @Get('drafts')
  async drafts(@FromGrid(Product) query: GridQuery<Product>) {
    return view(await this.products.page({ ...query, filters: { status: 'draft' } }), { name: 'index' });
  }

$&`,
  },
  { path: products, old: "'Product saved.'", text: "'The catalogue is up to date.'" },
  {
    path: categories,
    old: "  @Get('new')\n",
    text: `  @Post('unnamed')
  async addUnnamed() {
    const { id } = await addRecord(this.categories, { name: '' });
    return redirectToAction(CategoriesController, 'details', { id });
  }

$&`,
  },
  {
    path: orders,
    old: 'extends CrudRepository<Order> {}',
    text: `extends CrudRepository<Order> {
  abstract countEveryones(): Promise<number>;
}`,
  },
  {
    path: orders,
    old: /^ {4}super\(.*\n {2}\}\n/m,
    text: `$&
  protected override scope({ user }: CurrentRequest) {
    return user?.roles.includes('Trainee') ? { owner: user.name } : undefined;
  }

  countEveryones() {
    return this.table.count();
  }
`,
  },
  {
    path: 'areas/shop/views/products/details.njk',
    old: '</dl>\n',
    text: '$&<p id="worth">Worth {{ model.worth() }}</p>\n',
  },
  {
    path: 'areas/shop/views/products/_form.njk',
    old: '{{ field(model, "code") }}',
    text: '{{ field(model, "code", label="Article number") }}',
  },
  { path: 'areas/shop/views/products/index.njk', old: 't("Products")', text: 't("Catalogue")' },
  {
    path: 'test/shop/products.controller.spec.ts',
    old: "  it('lists the products'",
    text: `  it('lists the drafts apart', async () => {
    const draft = await products.create({ status: 'draft' });
    await products.create({ status: 'listed' });

    const page = await client.get(ProductsController, 'drafts');

    expect(page.model.items.map(keyOf)).toEqual([draft.id]);
  });

$&`,
  },
];

export const ownFiles = {
  'areas/shop/controllers/desk.controller.ts': `import { Controller, Get, Post } from '@nestjs/common';
import { Authorize, CurrentSession, FromRecord, json, Session, UnitOfWork } from 'purlin';
import { DataSource } from 'typeorm';
import type { Order } from '../models/order.js';
import { Grade, Product } from '../models/product.js';
import { Tag } from '../models/tag.js';
import { OrderRepository } from '../repositories/order.repository.js';
import { ProductRepository } from '../repositories/product.repository.js';

@Authorize()
@Controller('desk')
export class DeskController {
  constructor(
    private readonly products: ProductRepository,
    private readonly orders: OrderRepository,
    private readonly unitOfWork: UnitOfWork,
    private readonly dataSource: DataSource,
  ) {}

  @Get()
  async index(@CurrentSession() session: Session) {
    return json({ orders: await this.orders.countEveryones(), pinned: session.get<string>('pinned') });
  }

  @Post('tags')
  async addTags() {
    await this.dataSource.getRepository(Tag).insert([{ name: 'Outdoor' }, { name: 'Steel' }]);
    return json({});
  }

  @Post(':id/pin')
  pin(@FromRecord(Product) product: Product, @CurrentSession() session: Session) {
    session.set('pinned', product.name);
    return json({});
  }

  /** No form would take this stock or this contact. */
  @Post(':id/back-order')
  async backOrder(@FromRecord(Product) { name, code, price, category }: Product) {
    const { id } = await this.products.add({
      name: \`\${name} (awaited)\`,
      code: \`\${code}-B\`,
      price,
      stock: -5,
      grade: Grade.Basic,
      status: 'draft',
      active: false,
      contact: 'ask at the desk',
      category,
    });
    return json({ id });
  }

  /** Nor this title or this quantity. What is retired is not sold, and then nothing is stored. */
  @Post(':id/sell')
  async sell(@FromRecord(Product) product: Product) {
    const sale = this.unitOfWork.run(async () => {
      const lines = [{ product, quantity: 0 }] as Order['lines'];
      const order = await this.orders.add({ title: 'Untitled', placed: new Date(0), lines });
      await this.products.update(product, { stock: product.stock - 1 });
      if (product.status === 'retired') throw new RangeError('It is retired.');
      return { id: order.id };
    });
    try {
      return json(await sale);
    } catch (error) {
      if (error instanceof RangeError) return json({ refused: error.message });
      throw error;
    }
  }
}
`,

  'test/shop/plain-calls.spec.ts': `import type { CrudRepository } from 'purlin';
import { editFormOf, factory, formOf, gridQueryOf, inMemoryRepository, modelOf } from 'purlin/testing';
import { ProductsController } from '../../areas/shop/controllers/products.controller.js';
import { Category } from '../../areas/shop/models/category.js';
import { Product } from '../../areas/shop/models/product.js';
import '../../areas/shop/shop.area.js';

describe('With no database', () => {
  it('a product is listed, and needs a name', async () => {
    const products = inMemoryRepository(Product);
    const controller = new ProductsController(products);
    const category = await products.of(Category).add({ name: 'Tools' });
    const values = await factory(Product).values({ name: 'Saw', tags: [] });
    await products.add({ ...values, category, stock: -1 });

    const [saw] = modelOf(await controller.index(gridQueryOf(Product, { q: 'saw' }))).items;

    expect(saw).toMatchObject({ name: 'Saw', stock: -1, category: { name: 'Tools' } });
    expect(await controller.update(await editFormOf(saw, { name: '' }))).toHaveFieldError('name');
  });

  it('names that differ in case are two names', async () => {
    const categories: CrudRepository<Category> = inMemoryRepository(Category);
    await categories.add({ name: 'Tools' });

    await categories.add((await formOf(Category, { name: 'TOOLS' })).value);

    await expect(categories.add({ name: 'Tools' })).rejects.toThrow();
    expect((await categories.page()).total).toBe(2);
  });
});
`,
};

import { Transform } from 'class-transformer';
import { IsEmail, IsInt, Matches, MaxLength, Min, ValidateBy } from 'class-validator';
import {
  AllowHtml,
  DateOnly,
  Decimal,
  Display,
  Key,
  Multiline,
  Owned,
  Password,
  Secret,
  Unique,
} from 'purlin';

export class Category {
  @Key() code!: string;
  name!: string;
  parent?: Category | null;
  products!: Product[];
}

export class Tag {
  id!: number;
  name!: string;
  products!: Product[];
}

export class Product {
  id!: number;
  @MaxLength(40) @Unique() name!: string;
  @Decimal(19, 2) price = '1.00';
  @IsInt() @Min(0) @Display('In stock') stock = 0;
  active = false;
  @IsEmail() @Unique() contact?: string | null;
  cost?: number | null;
  category?: Category | null;
  tags!: Tag[];
}

export class Address {
  @MaxLength(20) city!: string;
  @Matches(/^\d{4}$/) postcode?: string | null;
}

export class Order {
  id!: number;
  clerk = 'nobody';
  note?: string | null;
  billing!: Address;
  shipping?: Address | null;
  @Owned() lines!: OrderLine[];

  *validate() {
    const index = this.lines.findIndex(({ quantity }) => quantity === 13);
    if (index >= 0) yield { field: `lines[${index}].quantity`, message: 'Not thirteen.' };
  }
}

/** With no `order` of its own. */
export class OrderLine {
  id!: number;
  product!: Product;
  @IsInt() @Min(1) quantity = 1;
  @Unique() serial?: string | null;
}

/** A key of a reference and a text. */
export class Stock {
  @Key() product!: Product;
  @Key() shelf!: string;
  @IsInt() count!: number;
}

/** Refers to a composite key, and owns rows with one. */
export class Audit {
  id!: number;
  stock!: Stock;
  @Owned() marks!: Mark[];
}

export class Mark {
  @Key() audit!: Audit;
  @Key() tag!: Tag;
  @IsInt() score!: number;
}

const isFree = { name: 'isFree', validator: { validate: async (text: string) => text !== 'taken' } };

/** One field of each kind. */
export class Specimen {
  id!: number;
  @ValidateBy(isFree, { message: 'That text is taken.' }) text?: string | null;
  @Secret() @Transform(({ value }) => value.trim().toUpperCase()) code?: string | null;
  @Multiline() story?: string | null;
  @AllowHtml() page?: string | null;
  @Password() secret?: string | null;
  @IsEmail() email?: string | null;
  token?: string | null;
  @IsInt() whole?: number | null;
  ratio?: number | null;
  @Decimal(30, 4) amount?: string | null;
  flag = false;
  maybe?: boolean | null;
  @DateOnly() day?: string | null;
  @DateOnly() until?: string | null;
  at?: Date | null;
  size?: 'small' | 'large' | null;
  colours: ('red' | 'green' | 'blue')[] = [];
  place?: Address | null;
  category?: Category | null;

  *validate() {
    if (this.day && this.until === '0001-01-01')
      yield { field: 'until', message: 'Until is before the day.' };
  }
}

export const PRODUCT = 'areas/shop/models/product.ts';
export const CATEGORY = 'areas/shop/models/category.ts';

/** A model with most kinds of field, and the one that it refers to. */
export const shopModels = {
  [PRODUCT]: `import { IsEmail, IsInt, MaxLength, Min } from 'class-validator';
import { AllowHtml, DateOnly, Decimal, Display, Unique } from 'purlin';
import type { Category } from './category.js';

export class Product {
  id!: number;
  @MaxLength(80) @Unique() name!: string;
  @Decimal(10, 2) price!: string;
  @IsInt() @Min(0) @Display('In stock') stock!: number;
  active!: boolean;
  @DateOnly() released?: string;
  status!: 'draft' | 'listed' | 'retired';
  @IsEmail() contact?: string;
  @AllowHtml() description?: string;
  category!: Category;
}
`,
  [CATEGORY]: `import { MaxLength } from 'class-validator';
import type { Product } from './product.js';

export class Category {
  id!: number;
  @MaxLength(40) name!: string;
  products!: Product[];
}
`,
};

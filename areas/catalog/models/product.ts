import { IsInt, MaxLength, Min } from 'class-validator';
import { AllowHtml, Decimal, Display, History, ImageUpload, type StoredFile, Unique } from 'purlin';
import type { Category } from './category.js';
import type { Tag } from './tag.js';

@History()
export class Product {
  id!: number;
  @MaxLength(80) @Unique() name!: string;
  category!: Category;
  @Decimal(10, 2) @Min(0) price!: string;
  @IsInt() @Min(0) @Display('In stock') stock: number = 0;
  @Display('On the price list') listed: boolean = true;
  tags!: Tag[];
  @ImageUpload() image?: StoredFile;
  @AllowHtml() description?: string;
}

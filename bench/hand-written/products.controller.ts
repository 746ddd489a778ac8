import {
  Body,
  Controller,
  DefaultValuePipe,
  Get,
  NotFoundException,
  Param,
  ParseIntPipe,
  Post,
  Query,
  Redirect,
  Render,
} from '@nestjs/common';
import { InjectRepository } from '@nestjs/typeorm';
import { Transform, Type } from 'class-transformer';
import {
  IsBoolean,
  IsDateString,
  IsDecimal,
  IsEmail,
  IsIn,
  IsInt,
  IsNotEmpty,
  IsOptional,
  MaxLength,
  Min,
} from 'class-validator';
import { ILike, Repository } from 'typeorm';
import { Category, Product } from './entities.js';
import { sign } from './visitor.middleware.js';

const SIZE = 25;

class CreateProduct {
  @IsNotEmpty() @MaxLength(80) name!: string;
  @IsDecimal() price!: string;
  @Type(() => Number) @IsInt() @Min(0) stock!: number;
  @Transform(({ obj }) => obj.active === 'true') @IsBoolean() active!: boolean;
  @IsOptional() @IsDateString() released?: string;
  @IsIn(['draft', 'listed', 'retired']) status!: string;
  @IsOptional() @IsEmail() contact?: string;
  @IsOptional() description?: string;
  @Type(() => Number) @IsInt() category!: number;
}

@Controller('shop/products')
export class ProductsController {
  constructor(
    @InjectRepository(Product) private readonly products: Repository<Product>,
    @InjectRepository(Category) private readonly categories: Repository<Category>,
  ) {}

  @Get()
  @Render('index')
  async index(@Query('page', new DefaultValuePipe(1), ParseIntPipe) page: number, @Query('q') q?: string) {
    const like = ILike(`%${q}%`);
    const [items, total] = await this.products.findAndCount({
      where: q
        ? [{ name: like }, { contact: like }, { description: like }, { category: { name: like } }]
        : {},
      relations: { category: true },
      order: { id: 'ASC' },
      skip: (page - 1) * SIZE,
      take: SIZE,
    });
    const categories = await this.categories.find();
    return {
      items,
      total,
      page,
      q,
      categories,
      pages: Math.ceil(total / SIZE),
      first: (page - 1) * SIZE + 1,
    };
  }

  @Post('new')
  @Redirect()
  async create(@Body() body: CreateProduct) {
    const { id } = await this.products.save(
      this.products.create({ ...body, category: { id: body.category } }),
    );
    return { url: `/shop/products/${id}`, statusCode: 303 };
  }

  @Get(':id')
  @Render('details')
  async details(@Param('id', ParseIntPipe) id: number) {
    return { product: await this.find(id) };
  }

  @Get(':id/edit')
  @Render('edit')
  async edit(@Param('id', ParseIntPipe) id: number) {
    const product = await this.find(id);
    return { product, version: sign(JSON.stringify(product)), categories: await this.categories.find() };
  }

  private async find(id: number) {
    const product = await this.products.findOne({ where: { id }, relations: { category: true } });
    if (!product) throw new NotFoundException();
    return product;
  }
}

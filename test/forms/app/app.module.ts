import { Controller, Get, Module, Post } from '@nestjs/common';
import type { Request } from 'express';
import { Area, Authorize, FromQuery, PurlinModule, redirect, UserSource, view } from 'purlin';
import { crudController } from '../../browser/app/areas/shop/crud.controller.js';
import { Customer, entities, Folder, Invoice, Product } from './models.js';

export const root = import.meta.dirname;
export const settings = { LOCALE: 'en-GB', TIME_ZONE: 'America/Sao_Paulo' };
export const payments = { count: 0 };

/** Believes a cookie. Only the one called clerk is no manager. */
class CookieUserSource extends UserSource {
  userOf({ headers }: Request) {
    const name = /\bwho=(\w+)/.exec(headers.cookie ?? '')?.[1];
    return name ? { id: name, name, roles: [name === 'clerk' ? 'Clerk' : 'Manager'] } : undefined;
  }
}

@Authorize()
@Controller('invoices')
export class InvoicesController extends crudController(Invoice, [
  'customer',
  'memo',
  'sentAt',
  'pin',
  'lines',
]) {}

@Authorize()
@Controller('customers')
class CustomersController extends crudController(Customer, ['name', 'referrer']) {}

@Controller('products')
class ProductsController extends crudController(Product, ['name', 'code']) {}

@Authorize()
@Controller('folders')
class FoldersController extends crudController(Folder, ['name', 'customer', 'referred', 'attachments']) {}

@Controller()
class PagesController {
  @Get('login')
  login() {
    return view();
  }

  @Get('pay')
  payment() {
    return view();
  }

  @Post('pay')
  pay(@FromQuery('to') to: string) {
    payments.count++;
    return redirect(to);
  }

  @Get('onward')
  onward(@FromQuery('to') to: string) {
    return redirect(to);
  }
}

@Area({
  name: 'desk',
  controllers: [
    InvoicesController,
    CustomersController,
    ProductsController,
    FoldersController,
    PagesController,
  ],
  entities,
  providers: [{ provide: UserSource, useClass: CookieUserSource }],
  navigation: [{ label: 'Invoices', controller: InvoicesController }],
})
export class DeskArea {}

@Module({
  imports: [
    PurlinModule.forRoot({
      root,
      title: 'Desk',
      screens: true,
      authorization: { loginUrl: '~/desk/login', policies: { mayDelete: () => true } },
    }),
    DeskArea,
  ],
})
export class AppModule {}

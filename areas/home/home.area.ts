import { Area } from 'purlin';
import { CatalogArea } from '../catalog/catalog.area.js';
import { SalesArea } from '../sales/sales.area.js';
import { DashboardController } from './controllers/dashboard.controller.js';
import { HomeController } from './controllers/home.controller.js';
import { InvoiceSeeder } from './seed/invoices.js';
import { Seeder } from './seed/seeder.js';

@Area({
  name: 'home',
  prefix: '',
  imports: [SalesArea, CatalogArea],
  controllers: [HomeController, DashboardController],
  providers: [Seeder, InvoiceSeeder],
})
export class HomeArea {}

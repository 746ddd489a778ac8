import { Area } from 'purlin';
import { HomeController } from './controllers/home.controller.js';

@Area({
  name: 'home',
  prefix: '',
  controllers: [HomeController],
})
export class HomeArea {}

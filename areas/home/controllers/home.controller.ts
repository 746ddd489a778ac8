import { Controller, Get } from '@nestjs/common';
import { view } from 'purlin';

@Controller()
export class HomeController {
  @Get()
  index() {
    return view();
  }
}

import { Module } from '@nestjs/common';
import { PurlinModule } from 'purlin';
import { AccountArea } from '../areas/account/account.area.js';
import { HomeArea } from '../areas/home/home.area.js';

@Module({
  imports: [PurlinModule.forRoot({ title: 'Purlin Supplies' }), HomeArea, AccountArea],
})
export class AppModule {}

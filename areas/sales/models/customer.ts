import { IsEmail, MaxLength } from 'class-validator';
import { Access, History, Unique } from 'purlin';
import type { Address } from './address.js';
import type { Order } from './order.js';

@Access({ read: ['Manager', 'Sales'] })
@History()
export class Customer {
  id!: number;
  @MaxLength(80) name!: string;
  @IsEmail() @Unique() email!: string;
  address!: Address;
  orders!: Order[];
}

import { IsEmail, MaxLength } from 'class-validator';
import { History, Unique } from 'purlin';
import type { Address } from './address.js';
import type { Order } from './order.js';

@History()
export class Customer {
  id!: number;
  @MaxLength(80) name!: string;
  @IsEmail() @Unique() email!: string;
  address!: Address;
  orders!: Order[];
}

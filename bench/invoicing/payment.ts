import { Decimal } from 'purlin';
import type { Customer } from './customer.js';

export class Payment {
  id!: number;
  customer!: Customer;
  @Decimal(10, 2) amount!: string;
}

import { Decimal, Rollup } from 'purlin';
import type { Payment } from './payment.js';

export class Customer {
  id!: number;
  name!: string;
  payments!: Payment[];
  @Decimal(14, 2) @Rollup('payments', { sum: 'amount' }) paid!: string;
  @Decimal(10, 2) @Rollup('payments', { max: 'amount' }) largest?: string;
}

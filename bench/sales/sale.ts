import { DateOnly, Decimal } from 'purlin';

export class Region {
  id!: number;
  name!: string;
}

export class Sale {
  id!: number;
  region!: Region;
  @DateOnly() day!: string;
  paid!: Date;
  @Decimal(12, 2) total!: string;
}

import { IsInt, Max, Min } from 'class-validator';

/** Kept in the session. `price` is the list price when the product went in. */
export interface BasketItem {
  productId: number;
  name: string;
  price: string;
  quantity: number;
}

export class Amount {
  @IsInt() @Min(1) @Max(9999) quantity: number = 1;
}

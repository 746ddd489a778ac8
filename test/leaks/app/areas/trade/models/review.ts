import { Access, Multiline } from 'purlin';
import type { Supplier } from './supplier.js';

/** Shared, and for managers. */
@Access({ read: ['Manager'] })
export class Review {
  id!: number;
  title!: string;
  @Multiline() body?: string;
  supplier?: Supplier;
}

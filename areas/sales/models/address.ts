import { MaxLength } from 'class-validator';

export class Address {
  @MaxLength(80) street!: string;
  @MaxLength(40) city!: string;
  @MaxLength(12) postcode?: string;
}

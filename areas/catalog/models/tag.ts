import { MaxLength } from 'class-validator';
import { Unique } from 'purlin';

export class Tag {
  id!: number;
  @MaxLength(30) @Unique() name!: string;
}

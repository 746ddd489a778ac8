import { MaxLength } from 'class-validator';
import { Access, Unique } from 'purlin';

@Access({ write: ['Manager'] })
export class Tag {
  id!: number;
  @MaxLength(30) @Unique() name!: string;
}

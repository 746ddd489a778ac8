import { IsEmail, MaxLength } from 'class-validator';
import { CommaSeparated, History, Password, Unique } from 'purlin';

// After adding a property, run: purlin generate auth
@History()
export class UserAccount {
  id!: number;
  @IsEmail() @MaxLength(254) @Unique() email!: string;
  /** `Accounts` takes it in plain and stores a hash. */
  @Password() password?: string;
  @CommaSeparated() roles?: string;
  disabled: boolean = false;
}

import { IsEmail } from 'class-validator';
import { Display, Password } from 'purlin';

export class Credentials {
  @IsEmail() email!: string;
  @Password() password!: string;
  @Display('Keep me signed in') remember: boolean = false;
}

export class ResetRequest {
  @IsEmail() email!: string;
}

export class NewPassword {
  @Password() @Display('New password') password!: string;
  @Password() @Display('New password again') confirmation!: string;

  *validate() {
    if (this.confirmation !== this.password) {
      yield { field: 'confirmation', message: 'The two passwords differ.' };
    }
  }
}

export class PasswordChange extends NewPassword {
  @Password() currentPassword!: string;
}

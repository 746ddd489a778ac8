import { Injectable } from '@nestjs/common';
import { type ComposedMail, Mailable, t } from 'purlin';

export interface <%= details %> {
  email: string;
  name: string;
}

@Injectable()
export class <%= mail.name %> extends Mailable {
  compose({ email, name }: <%= details %>): ComposedMail {
    return { to: { name, address: email }, subject: t(<%= subject | literal %>) };
  }
}

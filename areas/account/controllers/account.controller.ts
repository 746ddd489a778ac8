import { Controller, Get, Post } from '@nestjs/common';
import {
  AllowAnonymous,
  CurrentSignIn,
  Form,
  FromForm,
  FromQuery,
  localRedirect,
  redirectToAction,
  SignIn,
  view,
} from 'purlin';
import { Credentials } from '../models/forms.js';

@AllowAnonymous()
@Controller()
export class AccountController {
  @Get('login')
  login() {
    return view(new Form(Credentials));
  }

  @Post('login')
  async signIn(
    @FromForm(Credentials, ['email', 'password', 'remember']) form: Form<Credentials>,
    @CurrentSignIn() signIn: SignIn,
    @FromQuery('returnUrl', { optional: true }) returnUrl?: string,
  ) {
    if (!(await signIn.start(form))) return view(form, { name: 'login' });
    return localRedirect(returnUrl);
  }

  @Post('logout')
  async signOut(@CurrentSignIn() signIn: SignIn) {
    await signIn.end();
    return redirectToAction(AccountController, 'login').notice('You are signed out.');
  }
}

import { All, Controller, Get, Injectable, Post } from '@nestjs/common';
import type { Request } from 'express';
import {
  content,
  CurrentSession,
  CurrentUser,
  FromContext,
  FromQuery,
  IgnoreAntiforgeryToken,
  json,
  redirect,
  redirectToAction,
  Session,
  UserSource,
  view,
  type ActionContext,
  type User,
} from 'purlin';

@Injectable()
export class Greeter {
  greetings = 0;

  greet(name: string) {
    return `Hello, ${name} (${++this.greetings})`;
  }
}

/** Believes a cookie. */
export class CookieUserSource extends UserSource {
  userOf({ headers }: Request) {
    const name = /\bwho=(\w+)/.exec(headers.cookie ?? '')?.[1];
    return name ? { id: name, name, roles: [] } : undefined;
  }
}

@IgnoreAntiforgeryToken()
@Controller('desk')
export class DeskController {
  constructor(private readonly greeter: Greeter) {}

  @Get('greet')
  greet(@CurrentUser() user?: User) {
    return content(this.greeter.greet(user?.name ?? 'visitor'));
  }

  @Get('count')
  count(@CurrentSession() session: Session, @FromQuery('by', { optional: true }) by: number = 1) {
    session.set('count', (session.get<number>('count') ?? 0) + by);
    return json(session.get('count'));
  }

  @Get('controls')
  controls() {
    return view();
  }

  @All('echo')
  echo(@FromContext((context) => context) { request }: ActionContext) {
    return json({ ...request.body, ...request.query });
  }

  @Get('sign-in')
  signIn() {
    return view();
  }

  @Post('sign-in')
  enter(@FromContext((context) => context) { request, response }: ActionContext) {
    response.cookie('who', request.body.name);
    return redirectToAction(DeskController, 'greet');
  }

  @Get('away')
  away() {
    return redirect('https://example.com/');
  }
}

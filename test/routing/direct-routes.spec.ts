// Express calls an action directly only where Nest has nothing of the app's to run for it.
import {
  Controller,
  Get,
  Injectable,
  Scope,
  UseGuards,
  type CanActivate,
  type MiddlewareConsumer,
} from '@nestjs/common';
import { APP_GUARD } from '@nestjs/core';
import type { NextFunction, Request, Response } from 'express';
import { Area, content, FromQuery } from 'purlin';
import { serve, withSite, type SitePlan } from '../support/site.js';

@Injectable()
class Refuse implements CanActivate {
  canActivate() {
    return false;
  }
}

@UseGuards(Refuse)
class Guarded {}

@Controller('inherited')
class InheritedController extends Guarded {
  @Get() index() {
    return content('secret');
  }
}

@Controller('pages')
class PagesController {
  @Get() index() {
    return content('open');
  }
  @Get('echo') echo(@FromQuery('text') text: string) {
    return content(text);
  }
  @Get('long') long(@FromQuery('code') code: number) {
    return content(`${'é–😀'.repeat(2000)}${String.fromCharCode(code)}`);
  }
  @Get('closed') closed() {
    return content('secret');
  }
}

@Area({ name: 'site', controllers: [PagesController, InheritedController] })
class SiteArea {
  configure(consumer: MiddlewareConsumer) {
    consumer
      .apply((_request: Request, response: Response, _next: NextFunction) => response.sendStatus(423))
      .forRoutes('site/pages/closed');
  }
}

const site = serve({ imports: [SiteArea] });

test("middleware and a base class's guard still come first", async () => {
  expect((await site.get('/site/pages')).text).toBe('open');
  expect((await site.get('/site/pages/closed')).status).toBe(423);
  expect((await site.get('/site/inherited')).status).toBe(403);
});

test.each<[string, SitePlan]>([
  ['useGlobalGuards', { setUp: (app) => app.useGlobalGuards(new Refuse()) }],
  ['APP_GUARD', { providers: [{ provide: APP_GUARD, useClass: Refuse }] }],
  [
    'a request-scoped APP_GUARD',
    { providers: [{ provide: APP_GUARD, useClass: Refuse, scope: Scope.REQUEST }] },
  ],
])('%s guards every action', (_name, plan) =>
  withSite({ imports: [SiteArea], ...plan }, async (guarded) =>
    expect((await guarded.get('/site/pages')).status).toBe(403),
  ),
);

test('each request of a burst gets its own answer', async () => {
  const texts = Array.from({ length: 50 }, (_, index) => `text${index}`);
  const answers = await Promise.all(texts.map((text) => site.get(`/site/pages/echo?text=${text}`)));
  expect(answers.map(({ text }) => text)).toEqual(texts);
});

test.each([
  [0x41, 'A'],
  [0xd83d, '\ufffd'],
])('a long text that ends in the code %d arrives whole', async (code, end) => {
  expect((await site.get(`/site/pages/long?code=${code}`)).text).toBe('é–😀'.repeat(2000) + end);
});

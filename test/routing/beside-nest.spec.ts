import {
  BadRequestException,
  Body,
  Catch,
  ClassSerializerInterceptor,
  Controller,
  Get,
  Header,
  HttpCode,
  Param,
  ParseIntPipe,
  Post,
  Redirect,
  Res,
  Sse,
  UseFilters,
  UseGuards,
  UseInterceptors,
  ValidationPipe,
  VersioningType,
  type ArgumentsHost,
  type CanActivate,
  type ExceptionFilter,
  type NestInterceptor,
} from '@nestjs/common';
import { APP_FILTER, APP_INTERCEPTOR } from '@nestjs/core';
import { IsInt } from 'class-validator';
import type { Response } from 'express';
import {
  Area,
  Authorize,
  content,
  CurrentSession,
  CurrentUser,
  Form,
  FromForm,
  json,
  Session,
  view,
  type User,
} from 'purlin';
import { map, of } from 'rxjs';
import { createNotes, Note, NoteEntity } from '../support/notes.js';
import { serve, withSite } from '../support/site.js';

class TeapotError extends Error {}

@Catch(TeapotError)
class TeapotFilter implements ExceptionFilter {
  catch(_: unknown, host: ArgumentsHost) {
    host.switchToHttp().getResponse<Response>().status(418).send('tea');
  }
}

const keyGuard: CanActivate = {
  canActivate(host) {
    const request = host.switchToHttp().getRequest();
    return Boolean((request.user = request.headers.key && { username: request.headers.key }));
  },
};
const envelope: NestInterceptor = { intercept: (_, next) => next.handle().pipe(map((data) => ({ data }))) };

class Amount {
  @IsInt() count!: number;
}

@Controller('api')
class ApiController {
  @Get('bad') bad() {
    throw new BadRequestException('No');
  }
  @Get('broken') broken() {
    throw new Error('Broken');
  }
  @Get('tea') tea() {
    throw new TeapotError();
  }
  @Get('page') page() {
    return view();
  }
  @Post() create(@Body() amount: Amount) {
    return amount;
  }
  @Post('form') form(@Body() body: object) {
    return body;
  }
}

@Controller()
class PagesController {
  @UseGuards(keyGuard) @Authorize({ users: 'ann' }) @Get('guarded') guarded(@CurrentUser() user: User) {
    return content(user.name);
  }
  @Get('number/:n') number(@Param('n', ParseIntPipe) n: number) {
    return json(n + 1);
  }
  @UseFilters(TeapotFilter) @Get('tea') tea() {
    throw new TeapotError();
  }
  @UseInterceptors(envelope) @Get('wrapped') wrapped() {
    return 1;
  }
  @UseInterceptors(ClassSerializerInterceptor) @Get('page') page() {
    return view();
  }
  @Post('page') save(@FromForm(Note, ['title']) form: Form<Note>) {
    return json(form.value.title);
  }
  @HttpCode(202) @Header('X-Own', 'yes') @Get('decorated') decorated() {
    return 'text';
  }
  @Redirect('/there', 307) @Get('moved') moved() {}
  @Get('by-hand') byHand(@Res() response: Response, @CurrentSession() _: Session) {
    response.send('by hand');
  }
  @Sse('events') events() {
    return of({ data: 'a' }, { data: 'b' });
  }
}

@Area({ name: 'pages', controllers: [PagesController], entities: [NoteEntity] })
class PagesArea {}

const plan = {
  imports: [PagesArea],
  controllers: [ApiController],
  tables: createNotes,
  files: { 'views/shared/page.njk': '{% call form() %}{% endcall %}' },
};
const site = serve({
  ...plan,
  setUp: (app) => app.useGlobalPipes(new ValidationPipe({ transform: true, whitelist: true })),
});
const JSON_BODY = { 'content-type': 'application/json' };

describe('a plain JSON controller', () => {
  test("takes posts with no token, through Nest's parsers and pipes", async () => {
    const created = await site.visitor().send('POST', '/api', JSON_BODY, '{"count":1,"extra":2}');
    expect(created).toMatchObject({ status: 201, text: '{"count":1}' });
    expect(created.headers['content-security-policy']).toBeUndefined();
    expect((await site.visitor().post('/api/form', { 'a[b]': '1' })).json).toMatchObject({ a: { b: '1' } });
  });

  test("keeps Nest's errors, which reach the log too", async () => {
    expect((await site.visitor().send('POST', '/api', JSON_BODY, '{}')).json).toMatchObject({
      statusCode: 400,
      message: ['count must be an integer number'],
    });
    expect((await site.get('/api/broken')).json).toEqual({
      statusCode: 500,
      message: 'Internal server error',
    });
    expect(site.lastError).toBe('Broken');
  });

  test("keeps Nest's errors under URI versioning", async () => {
    await withSite(
      { ...plan, setUp: (app) => app.enableVersioning({ type: VersioningType.URI, defaultVersion: '1' }) },
      async (versioned) => {
        expect((await versioned.get('/v1/api/bad')).json).toMatchObject({ statusCode: 400, message: 'No' });
      },
    );
  });

  test('may return a view, and then needs a token for a form from that browser', async () => {
    const visitor = site.visitor();
    expect(await visitor.text('/api/page')).toContain('<form');
    expect((await visitor.post('/api/form')).status).toBe(201);
    expect((await visitor.post('/api/form', { _csrf: '' })).status).toBe(403);
  });
});

describe('in an area', () => {
  test('a guard runs first, and may supply the user', async () => {
    expect((await site.get('/pages/guarded', { key: 'ann' })).text).toBe('ann');
    expect((await site.get('/pages/guarded', { key: 'bob' })).status).toBe(403);
    expect(await site.get('/pages/guarded')).toMatchObject({
      status: 403,
      text: expect.stringContaining('error-page'),
    });
  });

  test('pipes convert parameters, and leave a form alone', async () => {
    expect((await site.get('/pages/number/1')).text).toBe('2');
    expect((await site.get('/pages/number/x')).status).toBe(400);
    const visitor = site.visitor();
    await visitor.get('/pages/page');
    expect(await visitor.post('/pages/page', { title: 'a' })).toMatchObject({ status: 200, text: '"a"' });
  });

  test('an exception filter answers, and the error still reaches the log', async () => {
    expect(await site.get('/pages/tea')).toMatchObject({ status: 418, text: 'tea' });
    expect(site.errors).toHaveLength(1);
  });

  test('an interceptor reshapes plain values, but not results', async () => {
    expect((await site.get('/pages/wrapped')).json).toEqual({ data: 1 });
    expect((await site.get('/pages/page')).text).toContain('<form');
  });

  test("Nest's ways to answer work", async () => {
    expect(await site.get('/pages/decorated')).toMatchObject({
      status: 202,
      text: 'text',
      headers: { 'x-own': 'yes' },
    });
    expect(await site.get('/pages/moved')).toMatchObject({ status: 307, location: '/there' });
    expect((await site.get('/pages/by-hand')).text).toBe('by hand');
    expect((await site.get('/pages/events')).text).toMatch(/data: a\n.*data: b\n/s);
    expect(site.errors).toEqual([]);
  });
});

test("the app's global interceptors and exception filters work", async () => {
  const providers = [
    { provide: APP_INTERCEPTOR, useValue: envelope },
    { provide: APP_FILTER, useClass: TeapotFilter },
  ];
  await withSite({ ...plan, providers }, async (own) => {
    expect((await own.visitor().send('POST', '/api', JSON_BODY, '{"count":1}')).json).toEqual({
      data: { count: 1 },
    });
    for (const path of ['/api/page', '/pages/page']) expect((await own.get(path)).text).toMatch(/^<!doctype/);
    expect((await own.get('/api/tea')).status).toBe(418);
  });
});

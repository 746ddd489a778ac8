import { Controller, Get, Post } from '@nestjs/common';
import {
  AllowAnonymous,
  Area,
  Authorize,
  AuthorizeFilter,
  content,
  CurrentUser,
  FromQuery,
  FromRecord,
  IgnoreAntiforgeryToken,
  json,
  localRedirect,
  RequireHttps,
  UserSource,
  view,
  WithFilter,
  type AuthorizeOptions,
  type Policy,
  type RouteContext,
  type User,
} from 'purlin';
import { DataSource } from 'typeorm';
import { createNotes, Note, NoteEntity } from '../support/notes.js';
import { serve, withSite } from '../support/site.js';
import { AS_JSON } from '../support/visitor.js';

enum Role {
  Editor = 'Editor',
  Admin = 'Admin',
}

const ok = () => content('ok');
const user = (name: string, ...roles: string[]) => ({ id: name, name, roles });

class OnCallFilter extends AuthorizeFilter {
  override async isAuthorized(context: RouteContext, options: AuthorizeOptions) {
    return (await super.isAuthorized(context, options)) && context.request.get('X-On-Call') === 'yes';
  }
}

@Controller('rules')
class RulesController {
  @Authorize() @Get('any') any(@CurrentUser() user: User) {
    return json(user);
  }
  @Authorize() @Post('any') saveAny() {
    return ok();
  }
  @Authorize() @Post('only-post') onlyPost() {
    return ok();
  }
  @Authorize({ users: 'ann', roles: 'admin' }) @Get('both') both() {
    return ok();
  }
  @Authorize({ roles: ' a, ,b', users: 'Ann , bob' }) @Get('lists') lists() {
    return ok();
  }
  @Authorize<Role>({ roles: [Role.Editor, Role.Admin] }) @Get('enum') enum() {
    return ok();
  }
  @WithFilter(OnCallFilter, { options: { roles: 'a' } }) @Get('on-call') onCall() {
    return ok();
  }
  @Get('back') back(@FromQuery('to', { optional: true }) to: string) {
    return localRedirect(to);
  }
  @Get('form') form() {
    return view();
  }
  @Post('form') save() {
    return ok();
  }
  @IgnoreAntiforgeryToken() @Post('hook') hook() {
    return ok();
  }
  @RequireHttps() @Get('secure') secure() {
    return ok();
  }
  @RequireHttps() @IgnoreAntiforgeryToken() @Post('secure') saveSecure() {
    return ok();
  }
  @Authorize() @RequireHttps() @Get('secure-account') secureAccount() {
    return ok();
  }
}

@Authorize({ roles: 'a' })
@Controller('stacked')
class StackedController {
  @Authorize({ roles: 'b' }) @Get() index() {
    return ok();
  }
  @AllowAnonymous() @Get('open') open() {
    return ok();
  }
}

@AllowAnonymous()
@Controller('lobby')
class LobbyController {
  @Get() index() {
    return ok();
  }
  @Authorize() @Get('closed') closed() {
    return ok();
  }
}

@Controller('notes')
class NotesController {
  @Get(':id') details(@FromRecord(Note) note: Note) {
    return view(note);
  }
  @Authorize({ policy: 'owner' }) @Get(':id/edit') edit(@FromRecord(Note) note: Note) {
    return json(note.title);
  }
}

@Area({
  name: 'site',
  prefix: '',
  controllers: [RulesController, StackedController, NotesController],
  entities: [NoteEntity],
  navigation: [
    { label: 'Everyone', controller: StackedController, action: 'open' },
    { label: 'Staff', controller: RulesController, action: 'enum' },
    { label: 'On call', controller: RulesController, action: 'onCall' },
  ],
})
class SiteArea {}

@Authorize()
@Area({ name: 'inside', controllers: [LobbyController] })
class InsideArea {}

const owner: Policy = async (user, context) => (await context.load(Note)).owner === user.name;
const plan = {
  imports: [SiteArea, InsideArea],
  options: { authorization: { policies: { owner } } },
  tables: createNotes,
  files: {
    'areas/site/views/rules/form.njk': '{% call form() %}{% endcall %}',
    'areas/site/views/notes/details.njk':
      '{{ link("Edit", "edit", model) }}{{ link("Gone", "edit", { id: 99 }) }}{% if can("edit", model) %}Yours{% endif %}',
  },
};
const site = serve(plan);
const statusFor = async (path: string, who?: object) => (await site.visitor({ ...who }).get(path)).status;

describe('Authorize', () => {
  test('A1 needs a signed-in user who is listed and has one of the roles', async () => {
    expect(await statusFor('/rules/both', user('ann', 'admin'))).toBe(200);
    expect(await statusFor('/rules/both', user('ann'))).toBe(403);
    expect(await statusFor('/rules/both', user('bob', 'admin'))).toBe(403);
    expect(await statusFor('/rules/any', user('bob'))).toBe(200);
  });

  test('A2 splits lists on commas, trims them, and ignores case', async () => {
    expect(await statusFor('/rules/lists', user('ANN', 'B'))).toBe(200);
    expect(await statusFor('/rules/lists', user('Bob', 'a'))).toBe(200);
    expect(await statusFor('/rules/lists', user('bob', '', ' '))).toBe(403);
  });

  test('A3 needs every stacked decorator to pass', async () => {
    const users = [user('x', 'a'), user('x', 'b'), user('x', 'a', 'b')];
    expect(await Promise.all(users.map((who) => statusFor('/stacked', who)))).toEqual([403, 403, 200]);
  });

  test('A4 sends a visitor to sign in and back', async () => {
    expect(await site.get('/rules/any?x=a%26b')).toMatchObject({
      status: 302,
      location: '/account/login?returnUrl=%2Frules%2Fany%3Fx%3Da%2526b',
    });
    expect((await site.visitor().post('/rules/any')).location).toBe(
      '/account/login?returnUrl=%2Frules%2Fany',
    );
    expect((await site.visitor().post('/rules/only-post')).location).toBe('/account/login?returnUrl=%2F');
  });

  test('A4 answers a user with 403, and a program with 401 or 403', async () => {
    const bob = site.visitor(user('bob'));
    expect(await bob.get('/rules/both')).toMatchObject({
      status: 403,
      text: expect.stringContaining('<h1>Not allowed'),
    });
    expect((await bob.get('/rules/both', AS_JSON)).json).toMatchObject({ status: 403 });
    expect((await site.get('/rules/both', AS_JSON)).json).toMatchObject({ status: 401 });
    expect((await site.get('/rules/both', { 'x-requested-with': 'XMLHttpRequest' })).status).toBe(401);
  });

  test('A5 lifts wider rules with AllowAnonymous, but not a nearer one', async () => {
    expect(await statusFor('/stacked/open')).toBe(200);
    expect(await statusFor('/inside/lobby')).toBe(200);
    expect(await statusFor('/inside/lobby/closed')).toBe(302);
  });

  test('applies as a global filter, with a sign-in page of the app’s choice', async () => {
    const options = { filters: [Authorize()], authorization: { policies: { owner }, loginUrl: '/in?a=1' } };
    await withSite({ ...plan, options }, async (closed) => {
      expect((await closed.get('/rules/form')).location).toBe('/in?a=1&returnUrl=%2Frules%2Fform');
      expect((await closed.get('/stacked/open')).status).toBe(200);
    });
  });

  test('takes roles from an enum', async () => {
    expect(await statusFor('/rules/enum', user('x', Role.Admin))).toBe(200);
    expect(await statusFor('/rules/enum', user('x', 'Reader'))).toBe(403);
  });

  test('refuses a list that came out empty, and an unknown policy, before any request', async () => {
    expect(() => Authorize({ roles: [] })).toThrow('@Authorize got no roles');
    expect(() => Authorize({ users: undefined })).toThrow('@Authorize got no users');
    expect(() => Authorize({ policy: undefined })).toThrow('@Authorize got no policy');
    await expect(withSite({ ...plan, options: {} })).rejects.toThrow('There is no policy "owner"');
  });

  test('checks a policy against the loaded record, for the request and for links', async () => {
    const { id } = await site.app.get(DataSource).manager.save(Note, { title: 'Plan', owner: 'ann' });
    const [ann, bob] = [site.visitor(user('ann')), site.visitor(user('bob'))];
    expect(await ann.text(`/notes/${id}/edit`)).toBe('"Plan"');
    expect((await bob.get(`/notes/${id}/edit`)).status).toBe(403);
    expect((await ann.get('/notes/99/edit')).status).toBe(404);
    expect(await ann.text(`/notes/${id}`)).toContain(`<a href="/notes/${id}/edit">Edit</a>Yours`);
    expect(await bob.text(`/notes/${id}`)).not.toMatch(/Edit|Gone|Yours/);
  });

  test('shows in the navigation only what the user may reach, by the rule of a subclass too', async () => {
    const labels = async (who?: User, headers = {}) =>
      (await site.visitor(who).text('/rules/form', headers)).match(/Everyone|Staff|On call/g);
    expect(await labels()).toEqual(['Everyone']);
    expect(await labels(user('x', 'a', 'Editor'))).toEqual(['Everyone', 'Staff']);
    expect(await labels(user('x', 'a'), { 'x-on-call': 'yes' })).toEqual(['Everyone', 'On call']);
    expect(await statusFor('/rules/on-call', user('x', 'a'))).toBe(403);
  });
});

describe('the user', () => {
  test.each([
    [
      { sub: 'u1', email: 'ann@example.test', role: 'a' },
      { id: 'u1', name: 'ann@example.test', roles: ['a'] },
    ],
    [
      { userId: 0, username: 'ann' },
      { id: 0, name: 'ann', roles: [] },
    ],
    [
      { id: 'g7', name: { givenName: 'Ann' } },
      { id: 'g7', name: 'g7', roles: [] },
    ],
  ])('is read from what Passport left on the request: %j', async (left, read) => {
    expect((await site.visitor(left).get('/rules/any')).json).toMatchObject(read);
  });

  test('comes from a UserSource alone, where the app has one, and nobody gets in while it fails', async () => {
    const source: UserSource = {
      async userOf({ headers: { key } }) {
        if (key === 'broken') throw new Error('No directory');
        return key ? user(String(key)) : undefined;
      },
    };
    await withSite({ ...plan, providers: [{ provide: UserSource, useValue: source }] }, async (own) => {
      expect((await own.get('/rules/any', { key: 'cat' })).json.name).toBe('cat');
      expect((await own.visitor(user('ann')).get('/rules/any')).status).toBe(302);
      expect((await own.get('/rules/any', { key: 'broken' })).status).toBe(500);
    });
  });
});

describe('RequireHttps', () => {
  const forwarded = { host: 'h', 'x-forwarded-proto': 'https' };

  test('R1 redirects a plain GET, before asking who the user is', async () => {
    expect(await site.get('/rules/secure?x=1', { host: 'h:8080' })).toMatchObject({
      status: 302,
      location: 'https://h/rules/secure?x=1',
    });
    expect((await site.get('/rules/secure-account', { host: 'h' })).location).toBe(
      'https://h/rules/secure-account',
    );
  });

  test('R2 redirects HEAD too, and refuses other methods and odd hosts with a 4xx', async () => {
    expect((await site.visitor().send('HEAD', '/rules/secure')).status).toBe(302);
    expect((await site.visitor().post('/rules/secure')).status).toBe(403);
    expect((await site.get('/rules/secure', { host: 'a/b' })).status).toBe(400);
  });

  test('R2 believes only a trusted proxy, and then sends HSTS and Secure cookies', async () => {
    expect((await site.get('/rules/secure', forwarded)).status).toBe(302);
    await withSite(
      { ...plan, settings: { TRUSTED_PROXIES: 'loopback', HTTPS_PORT: '8443' } },
      async (proxied) => {
        expect(await proxied.get('/rules/secure', forwarded)).toMatchObject({
          status: 200,
          headers: { 'strict-transport-security': 'max-age=15552000' },
        });
        expect((await proxied.get('/rules/secure', { host: 'h' })).location).toBe(
          'https://h:8443/rules/secure',
        );
        expect(String((await proxied.get('/rules/form', forwarded)).headers['set-cookie'])).toContain(
          'Secure',
        );
      },
    );
    await withSite({ ...plan, settings: { TRUSTED_PROXIES: '192.0.2.0/24' } }, async (elsewhere) => {
      expect((await elsewhere.get('/rules/secure', forwarded)).status).toBe(302);
    });
  });
});

describe('localRedirect', () => {
  const target = async (to: string) => (await site.get(`/rules/back?to=${encodeURIComponent(to)}`)).location;

  test('U1 follows a path on this site', async () => {
    expect(await Promise.all(['/', '/a?b', '~/a'].map(target))).toEqual(['/', '/a?b', '/a']);
  });

  test.each(['', 'a.html', '../a', '//h', '/\\h', 'http:/a', 'http://127.0.0.1/a'])(
    'U2 goes home for %j',
    async (to) => {
      expect(await target(to)).toBe('/');
    },
  );

  test.each(['/\t/h', '/\n/h', '~//h', '~/\\h'])('U3 goes home for %j', async (to) => {
    expect(await target(to)).toBe('/');
  });
});

describe('anti-forgery', () => {
  async function atForm(who?: User) {
    const visitor = site.visitor(who);
    await visitor.get('/rules/form');
    return visitor;
  }

  test('takes the token from the form or a header, with no session', async () => {
    const visitor = await atForm();
    expect((await visitor.post('/rules/form')).status).toBe(200);
    expect((await visitor.send('POST', '/rules/form', { 'x-csrf-token': visitor.token })).status).toBe(200);
    expect([...visitor.cookies.keys()]).toEqual(['purlin.antiforgery']);
  });

  test("keeps an earlier tab's token good", async () => {
    const visitor = await atForm();
    const first = visitor.token;
    await visitor.get('/rules/form');
    expect(visitor.token).not.toBe(first);
    expect((await visitor.post('/rules/form', { _csrf: first })).status).toBe(200);
  });

  test("refuses no token, a wrong one, another browser's and another user's", async () => {
    const [ann, other] = [await atForm(user('ann')), await atForm(user('ann'))];
    for (const _csrf of ['', 'x', 'x.é', other.token])
      expect((await ann.post('/rules/form', { _csrf })).status).toBe(403);
    expect((await ann.send('POST', '/rules/form', { 'content-type': 'application/json' }, '{}')).status).toBe(
      403,
    );
    ann.user = user('bob');
    expect(await ann.post('/rules/form')).toMatchObject({
      status: 403,
      text: expect.stringContaining('Reload its page'),
    });
  });

  test('is lifted by IgnoreAntiforgeryToken', async () => {
    expect((await site.visitor().post('/rules/hook')).status).toBe(200);
  });
});

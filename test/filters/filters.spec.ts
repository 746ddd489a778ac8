import { Controller, Get, Injectable, Module, NotFoundException } from '@nestjs/common';
import {
  Area,
  content,
  FromContext,
  FromQuery,
  view,
  WithFilter,
  type ActionContext,
  type Filter,
} from 'purlin';
import { Gate, serve, withSite, type Site } from '../support/site.js';

type Hook = keyof Filter;
type Deeds = Partial<Record<Hook, (context: ActionContext) => unknown>>;

const MARKS: Record<Hook, string> = {
  onAuthorization: '?#',
  onActionExecuting: '#>',
  onActionExecuted: '<#',
  onResultExecuting: '#[',
  onResultExecuted: ']#',
  onException: '!#',
};

let trace: string[] = [];
/** What each named filter does in this test, besides leaving its mark. */
let deeds: Record<string, Deeds> = {};
let act: () => unknown;
beforeEach(() => {
  deeds = {};
  act = () => view(undefined, { name: 'page', layout: false });
});

async function mark(name: string, hook: Hook, context: ActionContext) {
  await new Promise(setImmediate);
  const { canceled, exception, exceptionHandled } = context;
  const flags = /Executed|Exception/.test(hook)
    ? [canceled && 'canceled', exception && hook !== 'onException' && 'error', exceptionHandled && 'handled']
    : [];
  trace.push([MARKS[hook].replace('#', name), ...flags.filter(Boolean)].join(':'));
  await deeds[name]?.[hook]?.(context);
}

function tracer(name: string, hooks = Object.keys(MARKS) as Hook[]): Filter {
  return Object.fromEntries(
    hooks.map((hook) => [hook, (context: ActionContext) => mark(name, hook, context)]),
  );
}

const Traced = (name: string, order?: number) => WithFilter(tracer(name, ['onActionExecuting']), { order });
const answer = (text: string) => (context: ActionContext) => (context.result = content(text));
const handle = (text: string) => (context: ActionContext) =>
  Object.assign(context, { exceptionHandled: true, result: content(text) });
const fail = () => {
  throw new Error('Broken');
};

async function visit(site: Site, path: string, only = /./) {
  trace = [];
  const response = await site.get(path);
  return { ...response, trace: trace.filter((step) => only.test(step)).join(' ') };
}

describe('three filters around an action', () => {
  @WithFilter(tracer('B'))
  @Controller()
  class StagesController {
    @WithFilter(tracer('C'))
    @Get()
    index(@FromContext(() => trace.push('bind')) _: unknown, @FromQuery('n', { optional: true }) _n: number) {
      trace.push('action');
      return act();
    }

    @Get('echo')
    echo(@FromQuery('word') word: string) {
      return view(word, { layout: false });
    }
  }

  @Area({ name: 'stages', controllers: [StagesController] })
  class StagesArea {}

  const site = serve({
    imports: [StagesArea],
    options: { filters: [tracer('A')], views: { globals: { note: () => trace.push('render') && 'page' } } },
    files: {
      'views/shared/page.njk': '{{ note() }}',
      'views/shared/echo.njk': '{{ model }} {{ extra }}',
      'views/shared/broken.njk': '{{ nothing() }}',
    },
  });
  const run = (only?: RegExp, path = '/stages') => visit(site, path, only);
  const broken = () => view(undefined, { name: 'broken' });

  test('F1 runs authorization, binding, action filters, the action, result filters and the result', async () => {
    expect(await run(/A|^[a-z]/)).toMatchObject({ text: 'page', trace: '?A bind A> action <A A[ render ]A' });
  });

  test('F5 goes forward on the way in and backward on the way out, awaiting each hook', async () => {
    expect((await run()).trace).toBe('?A ?B ?C bind A> B> C> action <C <B <A A[ B[ C[ render ]C ]B ]A');
    act = fail;
    expect((await run(/!/)).trace).toBe('!C !B !A');
  });

  test("F7 runs an authorization filter's result bare", async () => {
    deeds.B = { onAuthorization: answer('refused') };
    expect(await run()).toMatchObject({ text: 'refused', trace: '?A ?B' });
  });

  test('F8 skips the inner filters and the action when "executing" sets a result', async () => {
    deeds.B = { onActionExecuting: answer('instead') };
    expect(await run(/^[^?]/)).toMatchObject({
      text: 'instead',
      trace: 'bind A> B> <A:canceled A[ B[ C[ ]C ]B ]A',
    });
  });

  test('F9 hands on a result that an "executed" hook replaced', async () => {
    const seen: unknown[] = [];
    const look = (context: ActionContext) => seen.push(context.result?.kind);
    deeds = { C: { onActionExecuted: look }, B: { onActionExecuted: answer('other') } };
    deeds.A = { onActionExecuted: look, onResultExecuting: look };
    expect((await run()).text).toBe('other');
    expect(seen).toEqual(['view', 'content', 'content']);
  });

  test('F10 shows an exception to the "executed" hooks around it', async () => {
    act = fail;
    expect(await run(/</)).toMatchObject({ status: 500, trace: '<C:error <B:error <A:error' });
    deeds.B = { onActionExecuting: fail };
    expect((await run(/[<>]/)).trace).toBe('A> B> <A:error');
  });

  test('F11 goes on to the result filters when an action filter handles the exception', async () => {
    act = fail;
    deeds.B = { onActionExecuted: handle('mended') };
    expect(await run(/[<![]/)).toMatchObject({
      status: 200,
      text: 'mended',
      trace: '<C:error <B:error <A:error:handled A[ B[ C[',
    });
  });

  test('F11 demands a result of a filter that handles an exception', async () => {
    act = fail;
    deeds.B = { onActionExecuted: (context) => (context.exceptionHandled = true) };
    expect((await run()).status).toBe(500);
    expect(site.lastError).toMatch(/StagesController.index .* must also set context.result/);
  });

  test('F12 skips the result when a result filter cancels', async () => {
    deeds.B = { onResultExecuting: (context) => (context.canceled = true) };
    expect(await run(/[[\]]|render/)).toMatchObject({ status: 204, trace: 'A[ B[ ]A:canceled' });
  });

  test("F12 lets a result filter handle the result's exception", async () => {
    act = broken;
    deeds.B = { onResultExecuted: handle('mended') };
    expect(await run(/[\]!]/)).toMatchObject({ text: 'mended', trace: ']C:error ]B:error ]A:error:handled' });
  });

  test('F13 honours a result that a result filter replaced', async () => {
    deeds.B = { onResultExecuting: answer('other') };
    expect(await run(/render/)).toMatchObject({ text: 'other', trace: '' });
  });

  test('F14 covers authorization, binding, the action and rendering, but not an unknown URL', async () => {
    expect(await run(/!/, '/stages?n=x')).toMatchObject({ status: 400, trace: '!C !B !A' });
    expect(await run(/./, '/stages/unknown')).toMatchObject({ status: 404, trace: '' });
    act = broken;
    expect((await run(/!/)).trace).toBe('!C !B !A');
    deeds.A = { onAuthorization: fail };
    expect((await run()).trace).toBe('?A !C !B !A');
  });

  test('F14 runs every exception filter, even after one has handled it', async () => {
    act = fail;
    deeds.C = { onException: handle('mended') };
    expect((await run(/!/)).trace).toBe('!C !B:handled !A:handled');
  });

  test('F15 runs the result of a handled exception with no result filters, and rethrows any other', async () => {
    act = () => Promise.reject(new NotFoundException());
    expect((await run()).status).toBe(404);
    deeds.C = { onException: handle('mended') };
    expect(await run(/[[\]]/)).toMatchObject({ status: 200, text: 'mended', trace: '' });
  });

  test('F15 does not filter what the error view throws', async () => {
    act = fail;
    deeds.C = {
      onException: (context) => Object.assign(context, { exceptionHandled: true, result: broken() }),
    };
    expect(await run(/!C/)).toMatchObject({ status: 500, trace: '!C' });
  });

  test("F16 gives each request a context of its own for a filter's state", async () => {
    const gate = new Gate();
    act = async () => gate.pass().then(() => content(''));
    deeds.B = {
      onActionExecuting: ({ items, request }) => items.set('n', request.query.n),
      onActionExecuted: (context) => (context.result = content(String(context.items.get('n')))),
    };
    const both = Promise.all([site.get('/stages?n=1'), site.get('/stages?n=2')]);
    await gate.reachedBy(2);
    gate.open();
    expect((await both).map(({ text }) => text)).toEqual(['1', '2']);
  });

  test('lets a filter change the arguments, the view data and the headers', async () => {
    deeds.B = {
      onActionExecuting(context) {
        context.arguments[0] = String(context.arguments[0]).toUpperCase();
        context.viewData.extra = 'more';
      },
      onResultExecuted: ({ response }) => response.setHeader('X-Stamp', 'late'),
    };
    expect(await site.get('/stages/echo?word=hi')).toMatchObject({
      text: 'HI more',
      headers: { 'x-stamp': 'late' },
    });
  });
});

describe('order, inheritance and injection', () => {
  class Single implements Filter<string> {
    onActionExecuting(_: ActionContext, name: string) {
      trace.push(name);
    }
  }
  class SingleToo extends Single {}
  class Late extends Single {}
  class Multiple extends Single {
    static allowMultiple = true;
  }
  const named = (type: typeof Single, name: string, order?: number) =>
    WithFilter(type, { options: name, order });

  @Injectable()
  class Greeting {
    text = 'injected';
  }

  @Injectable()
  class Clock {
    time = 'noon';
  }

  @Injectable()
  class GreetingFilter implements Filter {
    constructor(private readonly greeting: Greeting) {}

    onActionExecuting(context: ActionContext) {
      context.result = content(this.greeting.text);
    }
  }

  @Injectable()
  class ClockFilter implements Filter {
    constructor(private readonly clock: Clock) {}

    onResultExecuting({ response }: ActionContext) {
      response.setHeader('X-Time', this.clock.time);
    }
  }

  @Traced('base')
  abstract class BaseController {
    @Traced('base-action')
    @Get('inherited')
    inherited() {
      return content('');
    }

    @Traced('base-action')
    @Get('overridden')
    overridden() {
      return content('base');
    }
  }

  @Traced('controller')
  @Controller()
  class OrderController extends BaseController {
    @Traced('action')
    @Traced('early', -5)
    @Traced('action-too')
    @Get()
    index() {
      return content('');
    }

    @Traced('action')
    @Get('overridden')
    override overridden() {
      return content('derived');
    }

    @named(Single, '=action')
    @named(SingleToo, '=subclass')
    @named(Late, '=late-action')
    @named(Multiple, '=multiple-action')
    @Get('single')
    single() {
      return content('');
    }

    @WithFilter(GreetingFilter)
    @Get('injected')
    injected() {}
  }

  @Controller('self')
  class SelfController implements Filter {
    onAuthorization = (context: ActionContext) => mark('S', 'onAuthorization', context);
    onActionExecuting = (context: ActionContext) => mark('S', 'onActionExecuting', context);
    onActionExecuted = (context: ActionContext) => mark('S', 'onActionExecuted', context);
    onResultExecuting = (context: ActionContext) => mark('S', 'onResultExecuting', context);
    onResultExecuted = (context: ActionContext) => mark('S', 'onResultExecuted', context);
    onException = (context: ActionContext) => mark('S', 'onException', context);

    @WithFilter(tracer('X'), { order: -1e9 })
    @Get()
    index() {
      return act();
    }
  }

  @Traced('area')
  @Area({ name: 'order', controllers: [OrderController, SelfController], providers: [Greeting] })
  class OrderArea {}

  const globals = [
    named(Single, '=global'),
    named(Late, '=late-global', 5),
    named(Multiple, '=multiple-global'),
  ];
  const site = serve({
    imports: [OrderArea],
    providers: [Clock],
    options: { filters: [Traced('late', 5), Traced('global'), ...globals, ClockFilter] },
  });
  const order = async (path: string) => (await visit(site, path, />/)).trace.replaceAll('>', '');

  test('F2 sorts by order, and then from global to action', async () => {
    expect(await order('/order')).toBe('early global area base controller action action-too late');
  });

  test('F3 keeps ties as they are written', async () => {
    expect(await order('/order')).toContain('action action-too');
  });

  test('F4 makes the controller the outermost filter of every kind', async () => {
    act = () => content('');
    expect((await visit(site, '/order/self', /[SX]/)).trace).toBe('?S ?X S> X> <X <S S[ X[ ]X ]S');
    act = fail;
    expect((await visit(site, '/order/self', /!/)).trace).toBe('!X !S');
  });

  test('F6 keeps only the last filter of one class, unless it allows several', async () => {
    expect((await visit(site, '/order/single', /^=/)).trace).toBe(
      '=multiple-global =action =subclass =multiple-action =late-global',
    );
  });

  test("inherits a base controller's actions and filters, also where an action is overridden", async () => {
    expect(await order('/order/inherited')).toBe('global area base controller base-action late');
    expect(await order('/order/overridden')).toBe('global area base controller base-action action late');
    expect((await site.get('/order/overridden')).text).toBe('derived');
  });

  test("injects the area's providers into a filter, and the root module's into a global one", async () => {
    expect(await site.get('/order/injected')).toMatchObject({
      text: 'injected',
      headers: { 'x-time': 'noon' },
    });
  });

  test('refuses to start with a filter on a module that is no area', async () => {
    @Traced('idle')
    @Module({})
    class PlainModule {}
    await expect(withSite({ imports: [PlainModule] })).rejects.toThrow('PlainModule is not an @Area()');
  });

  test.each([
    ['a dependency that nothing provides', ClockFilter, /Could not create the filter ClockFilter/],
    [
      'no hook',
      class Misspelt {
        onActionExecute() {}
      },
      /Misspelt has none of the hooks onAuthorization/,
    ],
    [
      'dependencies but no @Injectable()',
      class Bare extends Single {
        constructor(readonly clock: Clock) {
          super();
        }
      },
      /Bare .*@Injectable/,
    ],
  ])('refuses to start with a filter that has %s', async (_, filter, message) => {
    await expect(withSite({ imports: [OrderArea], options: { filters: [filter as never] } })).rejects.toThrow(
      message,
    );
  });
});

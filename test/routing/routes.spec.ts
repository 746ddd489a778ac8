import { Controller, Get, Post } from '@nestjs/common';
import {
  Area,
  Authorize,
  content,
  FromContext,
  IgnoreAntiforgeryToken,
  json,
  redirect,
  RedirectPermanent,
  redirectPermanent,
  redirectToAction,
  redirectToActionPermanent,
  redirectToRoute,
  redirectToRoutePermanent,
  RouteName,
  Urls,
  view,
} from 'purlin';
import { serve, withSite } from '../support/site.js';

const Values = () => FromContext(({ routeValues }) => routeValues);
let act: () => unknown;

@Controller('products')
class ProductsController {
  @Get() index() {
    return view(undefined, { name: 'links' });
  }
  @Get('new') new() {
    return content('new');
  }
  @Get('act') act() {
    return act();
  }
  @IgnoreAntiforgeryToken() @Post('act') post() {
    return act();
  }
  @Authorize() @Get('closed') closed() {}
  @RedirectPermanent('/old/files/*path') @Get('files/*path') files(@Values() values: object) {
    return json(values);
  }

  @RouteName('product')
  @RedirectPermanent('/catalog/item/:id', '/item/:id/:color')
  @Get(':id')
  details(@Values() values: object) {
    return json(values);
  }

  @RedirectPermanent('/shop/products/all') @Get('list/all') all() {}
}

@Controller('offers')
class OffersController {
  @Get() index() {
    return content('offers');
  }
}

@Area({
  name: 'shop',
  controllers: [OffersController, ProductsController],
  defaultController: ProductsController,
})
class ShopArea {}

const admin = (() => {
  @Controller('products')
  class ProductsController {
    @Get() index() {
      return view(undefined, { layout: false });
    }
  }
  return ProductsController;
})();

@Area({ name: 'admin', prefix: 'back/:tenant', controllers: [admin] })
class AdminArea {}

abstract class ListController {
  @Get() index(@Values() values: object) {
    return json({ in: this.constructor.name, ...values });
  }
}

@Controller()
class OrderLinesController extends ListController {
  @Get() showAll(@Values() values: object) {
    return json(values);
  }
  @Get('own-path') other() {
    return content('own');
  }
  helper() {
    return content('never');
  }
}

@Controller('explicit')
class ExplicitController extends ListController {}

@Area({ name: 'old', conventionalRoutes: true, controllers: [OrderLinesController, ExplicitController] })
class OldArea {}

const files = {
  'areas/shop/views/products/links.njk':
    '[{{ url("details", { id: 1 }) }} {{ url("offers.index") }} {{ url("admin/products.index", { tenant: "t" }) }} {{ routeUrl("product", { id: 2 }) }} {{ url("~/x") }}]{% call form() %}{% endcall %}',
  'areas/admin/views/products/index.njk': 'admin {{ url("index") }}',
};

describe.each(['', '/office'])('under the base path "%s"', (base) => {
  const site = serve({ imports: [ShopArea, AdminArea, OldArea], files, settings: { BASE_PATH: base } });
  const get = (path: string) => site.get(base + path);
  const urls = () => site.app.get(Urls);

  test('two areas have controllers of one name, and a prefix carries its route value into links', async () => {
    expect((await get('/back/acme/products')).text).toBe(`admin ${base}/back/acme/products`);
    expect((await get('/shop/products/new')).text).toBe('new');
  });

  test("an area's prefix answers with its default controller, or its first", async () => {
    expect((await get('/shop/')).text).toContain('/shop/products/1');
    expect((await get('/back/acme')).text).toBe(`admin ${base}/back/acme/products`);
    expect((await get('/old')).json).toEqual({ in: 'OrderLinesController' });
  });

  test('the convention routes {controller}/{action}/{id?}, for decorated methods only', async () => {
    expect((await get('/old/order-lines/index/3')).json).toEqual({ in: 'OrderLinesController', id: '3' });
    expect((await get('/old/order-lines/show-all/7')).json).toEqual({ id: '7' });
    expect((await get('/old/order-lines/show-all')).status).toBe(200);
    expect((await get('/old/order-lines/own-path')).text).toBe('own');
    for (const path of ['/old/order-lines/helper', '/old/explicit/index'])
      expect((await get(path)).status).toBe(404);
    expect(urls().action(OrderLinesController, 'index')).toBe(`${base}/old/order-lines`);
    expect(urls().action(OrderLinesController, 'showAll', { id: 7 })).toBe(
      `${base}/old/order-lines/show-all/7`,
    );
  });

  test('views link to actions, named routes and assets, and cookies stay under the base path', async () => {
    const { text, headers } = await get('/shop/products');
    const paths = ['/shop/products/1', '/shop/offers', '/back/t/products', '/shop/products/2', '/x'];
    expect(text).toContain(`[${paths.map((path) => base + path).join(' ')}]`);
    expect(
      (await site.get(/rel="stylesheet" href="(.+?)"/.exec(text)?.[1] ?? '')).headers['content-type'],
    ).toContain('text/css');
    expect(String(headers['set-cookie'])).toContain(`Path=${base || '/'};`);
    expect((await get('/shop/products/closed')).location).toBe(
      `${base}/account/login?returnUrl=${encodeURIComponent(`${base}/shop/products/closed`)}`,
    );
  });

  test.each(['a b/c?d#e%f', 'é😀', 'new', 'NEW', '"<x>'])('a URL gives back the value %j', async (id) => {
    expect((await site.get(urls().action(ProductsController, 'details', { id }))).json).toEqual({ id });
  });

  test('other values go into the query string, and a missing one is named', () => {
    expect(urls().route('product', { id: '\ud800', q: 'a&b', n: [1, 2], none: null })).toBe(
      `${base}/shop/products/%EF%BF%BD?q=a%26b&n=1&n=2`,
    );
    expect(urls().action(ProductsController, 'files', { path: 'a b/c' })).toBe(
      `${base}/shop/products/files/a%20b/c`,
    );
    expect(() => urls().route('product')).toThrow('needs a value for: id');
    expect(() => urls().route('nope')).toThrow('Named routes: product');
  });

  test.each<[string, () => unknown, number, number]>([
    ['redirect', () => redirect('~/shop/products/1?a=b'), 302, 303],
    ['redirectToAction', () => redirectToAction(ProductsController, 'details', { id: 1, a: 'b' }), 302, 303],
    ['redirectToRoute', () => redirectToRoute('product', { id: 1, a: 'b' }), 302, 303],
    ['redirectPermanent', () => redirectPermanent('~/shop/products/1?a=b'), 301, 308],
    [
      'redirectToActionPermanent',
      () => redirectToActionPermanent(ProductsController, 'details', { id: 1, a: 'b' }),
      301,
      308,
    ],
    ['redirectToRoutePermanent', () => redirectToRoutePermanent('product', { id: 1 }).keepQuery(), 301, 308],
  ])('%s leads there, with a status that suits the method', async (_, result, afterGet, afterPost) => {
    act = result;
    const location = `${base}/shop/products/1?a=b`;
    expect(await get('/shop/products/act?a=b')).toMatchObject({ status: afterGet, location });
    expect(await site.visitor().post(`${base}/shop/products/act?a=b`)).toMatchObject({
      status: afterPost,
      location,
    });
  });

  test('RedirectPermanent keeps route values and the query string, and the method with 308', async () => {
    expect(await get('/catalog/item/a%2Fb?x=1&x=%20')).toMatchObject({
      status: 301,
      location: `${base}/shop/products/a%2Fb?x=1&x=%20`,
    });
    expect((await get('/item/1/red?x=1')).location).toBe(`${base}/shop/products/1?color=red&x=1`);
    expect((await get('/old/files/a/b')).location).toBe(`${base}/shop/products/files/a/b`);
    expect((await get('/shop/products/all')).location).toBe(`${base}/shop/products/list/all`);
    expect((await site.visitor().post(`${base}/catalog/item/1`)).status).toBe(308);
  });

  test('a URL that is unknown or malformed gets the error page', async () => {
    const page = expect.stringContaining('error-page');
    expect(await site.get('/nowhere')).toMatchObject({ status: 404, text: page });
    expect(await get('/shop/products/%E0%A4%A')).toMatchObject({ status: 400, text: page });
    expect(await get('/catalog/item/%E0%A4%A')).toMatchObject({ status: 400, text: page });
  });
});

describe('start-up refuses', () => {
  function start(...controllers: (new () => object)[]) {
    @Area({ name: 'a', controllers })
    class AnArea {}
    return withSite({ imports: [AnArea] });
  }

  test('an old URL that lacks a route value', async () => {
    @Controller()
    class Moved {
      @RedirectPermanent('/old{/:id}') @Get(':id') details() {}
    }
    await expect(start(Moved)).rejects.toThrow('lacks a route value that Moved.details');
  });

  test('a route name that is used twice', async () => {
    @Controller()
    class Twice {
      @RouteName('x') @Get('a') a() {}
      @RouteName('x') @Get('b') b() {}
    }
    await expect(start(Twice)).rejects.toThrow('Twice.a and Twice.b share the route name "x"');
  });
});

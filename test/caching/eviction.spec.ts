import { join } from 'node:path';
import { Controller, Get, Module } from '@nestjs/common';
import { Area, content, OutputCache, PurlinModule } from 'purlin';
import { testApp } from 'purlin/testing';
import { entities } from '../data/app/entities.js';
import { Order, OrderLine, Product, Tag } from '../data/app/models.js';

const root = join(import.meta.dirname, '../data/app');
const models = [Order, Product, Tag];
let rendered: string[] = [];

const controllers = models.map((model) => {
  @Controller(model.name)
  class PageController {
    @OutputCache({ duration: 60, tags: [model] })
    @Get()
    index() {
      rendered.push(model.name);
      return content(model.name);
    }
  }
  return Object.defineProperty(PageController, 'name', { value: `${model.name}Controller` });
});

@Area({ name: 'shop', entities, controllers })
class ShopArea {}

@Module({ imports: [PurlinModule.forRoot({ root }), ShopArea] })
class AppModule {}

describe("A model's cache tag", () => {
  const app = testApp(AppModule, { root, settings: { TEST_DATABASE_URL: '' } });

  /** The models whose pages were not served from the cache. */
  async function renderedAnew() {
    rendered = [];
    for (const { name } of models) await app.client().request(`/shop/${name}`);
    return rendered;
  }

  it('is evicted by a change to nothing but links or owned rows', async () => {
    const [products, orders] = [app.repository(Product), app.repository(Order)];
    const tag = await app.repository(Tag).add({ name: 'heavy' });
    const product = await products.add({ name: 'Anvil' });
    const order = await orders.add({ billing: { city: 'Ely' }, lines: [{ product }] as Order['lines'] });
    await renderedAnew();
    expect(await renderedAnew()).toEqual([]);

    await products.update(product, { tags: [tag] });
    expect(await renderedAnew()).toEqual(['Product', 'Tag']);

    await orders.update(order, { lines: [{ ...order.lines[0], quantity: 2 }] });
    expect(await renderedAnew()).toEqual(['Order']);

    const lines = app.repository(OrderLine);
    await lines.update((await lines.find(order.lines[0].id))!, { quantity: 3 });
    expect(await renderedAnew()).toEqual(['Order']);
  });
});

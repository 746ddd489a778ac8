import { keyOf } from 'purlin';
import { testApp } from 'purlin/testing';
import { CategoriesController } from '../../areas/catalog/controllers/categories.controller.js';
import { Category } from '../../areas/catalog/models/category.js';
import { AppModule } from '../../src/app.module.js';

describe('CategoriesController', () => {
  const app = testApp(AppModule);
  const client = app.client({ roles: ['Manager'] });
  const categories = app.factory(Category).for(client);

  it('lists the categories', async () => {
    const stored = await categories.createMany(2);

    const page = await client.get(CategoriesController, 'index');

    expect(page).toRenderView('index');
    expect(page.model.items.map(keyOf).sort()).toEqual(stored.map(keyOf).sort());
    expect(page.$('tbody tr')).toHaveLength(2);
  });

  it('exports the categories as a workbook', async () => {
    await categories.createMany(2);
    const page = await client.get(CategoriesController, 'index');

    const file = await page.download('xlsx');

    expect(await file.rows()).toHaveLength(2);
  });

  it('shows a category', async () => {
    const category = await categories.create();

    const page = await client.get(CategoriesController, 'details', category);

    expect(page).toRenderView('details');
    expect(page.model).toEqual(category);
  });

  it('answers 404 for a category that is gone', async () => {
    const category = await categories.create();
    await app.repository(Category).remove(category);

    expect(await client.get(CategoriesController, 'details', category)).toBeNotFound();
    expect(await client.get(CategoriesController, 'edit', category)).toBeNotFound();
    expect(await client.post(CategoriesController, 'destroy', category)).toBeNotFound();
  });

  describe('the form for a new one', () => {
    it('creates a category', async () => {
      const values = await categories.values();
      const form = await client.get(CategoriesController, 'new');

      const response = await form.submit(values);

      const details = await response.follow(CategoriesController, 'details');
      expect(details.model).toMatchObject(values);
    });

    it('comes back with its errors when it is invalid', async () => {
      const values = await categories.values();
      const form = await client.get(CategoriesController, 'new');

      const response = await form.submit({ ...values, name: '' });

      expect(response).toRenderView('new');
      expect(response).toHaveFieldError('name');
      expect(await app.count(Category)).toBe(0);
    });

    it('refuses a duplicate name', async () => {
      const existing = await categories.create();
      const values = await categories.values();
      const form = await client.get(CategoriesController, 'new');

      const response = await form.submit({ ...values, name: existing.name });

      expect(response).toRenderView('new');
      expect(response).toHaveFieldError('name', 'already');
      expect(await app.count(Category)).toBe(1);
    });
  });

  describe('the edit form', () => {
    it('saves the changes', async () => {
      const category = await categories.create();
      const changes = await categories.changesTo(category);
      const form = await client.get(CategoriesController, 'edit', category);

      const response = await form.submit(changes);

      expect(response).toRedirectToAction(CategoriesController, 'details', category);
      expect(await app.reload(category)).toMatchObject(changes);
    });

    it('comes back with its errors when it is invalid', async () => {
      const category = await categories.create();
      const form = await client.get(CategoriesController, 'edit', category);

      const response = await form.submit({ name: '' });

      expect(response).toRenderView('edit');
      expect(response).toHaveFieldError('name');
      expect(await app.reload(category)).toEqual(category);
    });

    it('does not overwrite what someone else saved meanwhile', async () => {
      const category = await categories.create();
      const form = await client.get(CategoriesController, 'edit', category);
      const theirs = await categories.change(category);

      const response = await form.submit();

      expect(response).toRenderView('edit');
      expect(response).toHaveStatus(409);
      expect(await app.reload(category)).toEqual(theirs);
    });

    it('ignores what a request may not set', async () => {
      const [category, other] = await categories.createMany(2);
      const form = await client.get(CategoriesController, 'edit', category);

      const response = await form.submit({}, { extra: { id: other.id } });

      expect(response).toRedirectToAction(CategoriesController, 'details', category);
      expect(await app.reload(category)).toEqual(category);
    });
  });

  describe('the delete form', () => {
    it('deletes a category', async () => {
      const category = await categories.create();
      const form = await client.get(CategoriesController, 'delete', category);

      const response = await form.submit();

      expect(response).toRedirectToAction(CategoriesController, 'index');
      expect(await app.reload(category)).toBeNull();
    });

    it('keeps a category that someone else changed meanwhile', async () => {
      const category = await categories.create();
      const form = await client.get(CategoriesController, 'delete', category);
      const theirs = await categories.change(category);

      const response = await form.submit();

      expect(response).toRenderView('delete');
      expect(response).toHaveStatus(409);
      expect(await app.reload(category)).toEqual(theirs);
    });

    it('keeps a category that is in use', async () => {
      const category = await categories.create();
      await app.referTo(category);
      const form = await client.get(CategoriesController, 'delete', category);

      const response = await form.submit();

      expect(response).toHaveStatus(409);
      expect(response).toHaveFormError();
      expect(await app.reload(category)).toEqual(category);
    });
  });

  // Each tries the pages, the export, an import and the bulk action, and expects exact statuses.
  describe('access', () => {
    const access = app.access(categories, CategoriesController);

    it('is open to the role Manager', () =>
      access.expectRights(app.client({ roles: ['Manager'] }), {
        may: ['read', 'create', 'update', 'delete'],
      }));

    it('is closed to a user with no role', () => access.expectRights(app.client({ roles: [] }), { may: [] }));

    it('asks a visitor to sign in', () => access.expectRights(app.client(), { may: [] }));
  });
});

import { keyOf } from 'purlin';
import { testApp } from 'purlin/testing';
import { TagsController } from '../../areas/catalog/controllers/tags.controller.js';
import { Tag } from '../../areas/catalog/models/tag.js';
import { AppModule } from '../../src/app.module.js';

describe('TagsController', () => {
  const app = testApp(AppModule);
  const client = app.client({ roles: ['Manager'] });
  const tags = app.factory(Tag).for(client);

  it('lists the tags', async () => {
    const stored = await tags.createMany(2);

    const page = await client.get(TagsController, 'index');

    expect(page).toRenderView('index');
    expect(page.model.items.map(keyOf).sort()).toEqual(stored.map(keyOf).sort());
    expect(page.$('tbody tr')).toHaveLength(2);
  });

  it('exports the tags as a workbook', async () => {
    await tags.createMany(2);
    const page = await client.get(TagsController, 'index');

    const file = await page.download('xlsx');

    expect(await file.rows()).toHaveLength(2);
  });

  it('shows a tag', async () => {
    const tag = await tags.create();

    const page = await client.get(TagsController, 'details', tag);

    expect(page).toRenderView('details');
    expect(page.model).toEqual(tag);
  });

  it('answers 404 for a tag that is gone', async () => {
    const tag = await tags.create();
    await app.repository(Tag).remove(tag);

    expect(await client.get(TagsController, 'details', tag)).toBeNotFound();
    expect(await client.get(TagsController, 'edit', tag)).toBeNotFound();
    expect(await client.post(TagsController, 'destroy', tag)).toBeNotFound();
  });

  describe('the form for a new one', () => {
    it('creates a tag', async () => {
      const values = await tags.values();
      const form = await client.get(TagsController, 'new');

      const response = await form.submit(values);

      const details = await response.follow(TagsController, 'details');
      expect(details.model).toMatchObject(values);
    });

    it('comes back with its errors when it is invalid', async () => {
      const values = await tags.values();
      const form = await client.get(TagsController, 'new');

      const response = await form.submit({ ...values, name: '' });

      expect(response).toRenderView('new');
      expect(response).toHaveFieldError('name');
      expect(await app.count(Tag)).toBe(0);
    });

    it('refuses a duplicate name', async () => {
      const existing = await tags.create();
      const values = await tags.values();
      const form = await client.get(TagsController, 'new');

      const response = await form.submit({ ...values, name: existing.name });

      expect(response).toRenderView('new');
      expect(response).toHaveFieldError('name', 'already');
      expect(await app.count(Tag)).toBe(1);
    });
  });

  describe('the edit form', () => {
    it('saves the changes', async () => {
      const tag = await tags.create();
      const changes = await tags.changesTo(tag);
      const form = await client.get(TagsController, 'edit', tag);

      const response = await form.submit(changes);

      expect(response).toRedirectToAction(TagsController, 'details', tag);
      expect(await app.reload(tag)).toMatchObject(changes);
    });

    it('comes back with its errors when it is invalid', async () => {
      const tag = await tags.create();
      const form = await client.get(TagsController, 'edit', tag);

      const response = await form.submit({ name: '' });

      expect(response).toRenderView('edit');
      expect(response).toHaveFieldError('name');
      expect(await app.reload(tag)).toEqual(tag);
    });

    it('does not overwrite what someone else saved meanwhile', async () => {
      const tag = await tags.create();
      const form = await client.get(TagsController, 'edit', tag);
      const theirs = await tags.change(tag);

      const response = await form.submit();

      expect(response).toRenderView('edit');
      expect(response).toHaveStatus(409);
      expect(await app.reload(tag)).toEqual(theirs);
    });

    it('ignores what a request may not set', async () => {
      const [tag, other] = await tags.createMany(2);
      const form = await client.get(TagsController, 'edit', tag);

      const response = await form.submit({}, { extra: { id: other.id } });

      expect(response).toRedirectToAction(TagsController, 'details', tag);
      expect(await app.reload(tag)).toEqual(tag);
    });
  });

  describe('the delete form', () => {
    it('deletes a tag', async () => {
      const tag = await tags.create();
      const form = await client.get(TagsController, 'delete', tag);

      const response = await form.submit();

      expect(response).toRedirectToAction(TagsController, 'index');
      expect(await app.reload(tag)).toBeNull();
    });

    it('keeps a tag that someone else changed meanwhile', async () => {
      const tag = await tags.create();
      const form = await client.get(TagsController, 'delete', tag);
      const theirs = await tags.change(tag);

      const response = await form.submit();

      expect(response).toRenderView('delete');
      expect(response).toHaveStatus(409);
      expect(await app.reload(tag)).toEqual(theirs);
    });

    it('keeps a tag that is in use', async () => {
      const tag = await tags.create();
      await app.referTo(tag);
      const form = await client.get(TagsController, 'delete', tag);

      const response = await form.submit();

      expect(response).toHaveStatus(409);
      expect(response).toHaveFormError();
      expect(await app.reload(tag)).toEqual(tag);
    });
  });

  // Each tries the pages, the export, an import and the bulk action, and expects exact statuses.
  describe('access', () => {
    const access = app.access(tags, TagsController);

    it('is open to the role Manager', () =>
      access.expectRights(app.client({ roles: ['Manager'] }), {
        may: ['read', 'create', 'update', 'delete'],
      }));

    it('is closed to a user with no role', () => access.expectRights(app.client({ roles: [] }), { may: [] }));

    it('asks a visitor to sign in', () => access.expectRights(app.client(), { may: [] }));
  });
});

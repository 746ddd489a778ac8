import { join } from 'node:path';
import Database from 'better-sqlite3';
import { load } from 'cheerio';
import { useChromium } from '../browser/chromium.js';
import { GeneratedApp, succeeded, type RunningApp } from '../support/generated-app.js';
import { dataFolder, describeWith } from '../support/needs.js';

const models = {
  'areas/music/models/artist.ts': `
    import { MaxLength } from 'class-validator';
    import type { Album } from './album.js';
    export class Artist { id!: number; @MaxLength(120) name!: string; albums!: Album[]; }`,
  'areas/music/models/album.ts': `
    import { MaxLength } from 'class-validator';
    import type { Artist } from './artist.js';
    import type { Track } from './track.js';
    export class Album { id!: number; @MaxLength(160) title!: string; artist!: Artist; tracks!: Track[]; }`,
  'areas/music/models/track.ts': `
    import { IsInt, MaxLength } from 'class-validator';
    import { Decimal } from 'purlin';
    import type { Album } from './album.js';
    export class Track {
      id!: number;
      @MaxLength(200) name!: string;
      album?: Album;
      @MaxLength(220) composer?: string;
      @IsInt() milliseconds!: number;
      @IsInt() bytes?: number;
      @Decimal(10, 2) unitPrice!: string;
    }`,
};

// The source's keys count from 1 with no gaps, so rows posted in order get the same ones.
const tables = [
  ['artists', 275, 'SELECT ArtistId id, Name name FROM Artist'],
  ['albums', 347, 'SELECT AlbumId id, Title title, ArtistId artist FROM Album'],
  [
    'tracks',
    3503,
    `SELECT TrackId id, Name name, AlbumId album, Composer composer, Milliseconds milliseconds, Bytes bytes,
       printf('%.2f', UnitPrice) unitPrice FROM Track`,
  ],
] as const;

describeWith(['data', 'chromium'], "Chinook's music in a scaffolded app", () => {
  let app: GeneratedApp;
  let server: RunningApp;
  const newPage = useChromium({
    get url() {
      return server.url;
    },
  });

  beforeAll(async () => {
    app = GeneratedApp.create(models);
    succeeded(app.purlin('scaffold Artist Album Track'));
    server = await app.serve({ NODE_ENV: 'production' });
  }, 180_000);
  afterAll(async () => {
    await server?.stop();
    app?.remove();
  });

  it.each(tables)(
    'takes all %s (%i) through the form, and shows each again as it went in',
    async (path, count, sql) => {
      const source = new Database(join(dataFolder, 'chinook.sqlite'), { readonly: true });
      const rows = source.prepare(`${sql} ORDER BY 1`).all() as Record<string, string | number | null>[];
      source.close();
      expect(rows).toHaveLength(count);

      const url = `${server.url}/music/${path}`;
      const blank = await fetch(`${url}/new`);
      const headers = { cookie: blank.headers.getSetCookie()[0].split(';')[0] };
      const token = String(load(await blank.text())('main [name=_csrf]').val());
      for (const { id, ...row } of rows) {
        const values = Object.fromEntries(
          Object.entries(row).map(([name, value]) => [name, String(value ?? '')]),
        );
        const body = new URLSearchParams({ ...values, _csrf: token });
        const saved = await fetch(`${url}/new`, { method: 'POST', headers, body, redirect: 'manual' });
        expect([saved.status, saved.headers.get('location')]).toEqual([303, `/music/${path}/${id}`]);

        const $ = load(await (await fetch(`${url}/${id}/edit`)).text());
        expect(Object.fromEntries(Object.keys(row).map((name) => [name, $(`[name=${name}]`).val()]))).toEqual(
          values,
        );
      }
    },
    300_000,
  );

  it('lets Chromium create, find, edit and delete a track', async () => {
    const page = await newPage();
    const press = (name: string) => page.getByRole('button', { name, exact: true }).last().click();
    const follow = (name: string) => page.getByRole('link', { name, exact: true }).click();
    const search = async () => {
      await page.goto('/music/tracks');
      await page.getByRole('searchbox', { name: 'Search tracks' }).fill('ÉTUDE MADE-UP');
      await press('Search');
    };

    await page.goto('/music/tracks/new');
    await page.getByLabel('Name', { exact: true }).fill('Made-up étude');
    await page.getByRole('combobox', { name: 'Album' }).fill('let there be');
    await page.getByRole('option', { name: 'Let There Be Rock' }).click();
    await page.getByLabel('Milliseconds').fill('61000');
    await page.getByLabel('Unit price').fill('1.5');
    await press('Create');
    await page.getByText('Track created.').waitFor();

    await search();
    await follow('Made-up étude');
    await follow('Edit');
    await page.getByLabel('Composer').fill('Nobody & Co');
    await press('Save');
    await page.getByText('Track saved.').waitFor();
    expect(await page.locator('dd').allInnerTexts()).toEqual(
      expect.arrayContaining(['Let There Be Rock', 'Nobody & Co', '61,000', '1.50']),
    );

    await follow('Delete');
    await page.getByText('This cannot be undone.').waitFor();
    await press('Delete');
    await page.getByText('Track deleted.').waitFor();
    await search();
    await page.getByText('No tracks match.').waitFor();
  });
});

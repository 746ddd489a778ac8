import fc from 'fast-check';
import { ModelMetadata } from '../../../src/model/model-metadata.js';
import { allIfFew } from '../../../src/records/candidates.js';
import { matching } from '../../../src/records/look-up-matches.js';
import { searchFormOf } from '../../../src/support/letters.js';
import { Booking, Hall, Tour } from '../app/models.js';
import type { EmptyStore, TestStore } from '../stores.js';

export function textContract(emptyStore: EmptyStore) {
  let store: TestStore;
  const addHalls = async (...names: string[]) => {
    for (const name of names) await store.of(Hall).add({ name });
  };
  const names = async (query: object) =>
    (await store.of(Hall).page({ size: 100, ...query })).items.map(({ name }) => name);

  beforeEach(async () => {
    store = await emptyStore({ uniqueIgnoresCase: true });
  });

  it('finds a word with or without its accents, however they are stored', async () => {
    const josés = ['José', 'Jose', 'JOSE\u0301 B'];
    await addHalls(
      ...josés,
      'Straße',
      'Strasse',
      'Łódź',
      'Søren',
      'Nguyễn',
      'Œuvre',
      'Άλφα',
      'Пётр',
      'Йод',
      'İzmir',
    );
    await addHalls('Mu\u0308ller', '東京 [é]*', '50% é_');
    const expected = {
      ...{
        jose: josés,
        JOSÉ: josés,
        'jose\u0301': josés,
        strasse: ['Straße', 'Strasse'],
        aß: ['Straße', 'Strasse'],
      },
      ...{ lodz: ['Łódź'], soren: ['Søren'], nguyen: ['Nguyễn'], oeuvre: ['Œuvre'], euv: ['Œuvre'] },
      ...{
        αλφα: ['Άλφα'],
        петр: ['Пётр'],
        йод: ['Йод'],
        иод: [],
        izmir: ['İzmir'],
        müller: ['Mu\u0308ller'],
      },
      ...{
        京: ['東京 [é]*'],
        '[e]*': ['東京 [é]*'],
        '%': ['50% é_'],
        e_: ['50% é_'],
        'j?se': [],
        'j.se': [],
      },
    };
    const found: Record<string, string[]> = {};
    for (const q of Object.keys(expected)) found[q] = await names({ q });
    expect(found).toEqual(expected);
  });

  it('finds just the texts whose plain form holds that of the word', async () => {
    const unit = fc.constantFrom(...'aeosAEéÖßæŒıi\u0301-^]\\😀');
    const texts = fc.sample(fc.string({ unit, minLength: 2, maxLength: 6 }), { seed: 1, numRuns: 30 });
    for (const name of texts) await store.of(Tour).add({ name, stops: [] });
    for (const q of fc.sample(fc.string({ unit, minLength: 1, maxLength: 3 }), { seed: 2, numRuns: 60 })) {
      const { items } = await store.of(Tour).page({ q, size: 30, shallow: true });
      const expected = texts.filter((text) => searchFormOf(text).includes(searchFormOf(q)));
      expect([q, items.map(({ name }) => name)]).toEqual([q, expected]);
    }
  });

  it('sorts an accented letter with its plain one, also from page to page and in a range', async () => {
    const ordered = [
      'Adam',
      'Ægir',
      'Ágnes',
      'Ấn',
      'Bob',
      'E\u0301lan',
      'émile',
      'Eve',
      'Łukasz',
      'Lyn',
      'Øre',
      'Otto',
    ];
    ordered.push('Straße', 'Strata', 'Thérèse Éa', 'Thérèse Eb', 'Thérèse Ěc', 'Zoë', '東京');
    await addHalls(...ordered.toReversed());
    expect(await names({ sort: 'name' })).toEqual(ordered);
    expect(await names({ sort: 'name', dir: 'desc' })).toEqual(ordered.toReversed());
    expect(await names({ sort: 'name', size: 4, page: 2, after: ordered.length - 3 })).toEqual(
      ordered.slice(4, 8),
    );
    expect(await names({ sort: 'name', ranges: { name: { from: 'É', to: 'f' } } })).toEqual(
      ordered.slice(5, 8),
    );
  });

  it('keeps an accent as a difference between unique texts', async () => {
    await addHalls('José', 'Jose');
    await expect(addHalls('JOSÉ')).rejects.toThrow();
    expect(await names({ filters: { name: 'Jose' } })).toEqual(['Jose']);
  });

  it('finds a record by the number that pages call it', async () => {
    await addHalls('Room 2', 'Attic');
    const hall = (await store.of(Hall).find(1))!;
    for (const [seat, reason] of [
      [1, 'Booking 2 moved'],
      [2, null],
    ] as const)
      await store.of(Booking).add({ hall, seat, reason, guests: [] });
    const keys = async (q: string) => (await store.of(Booking).page({ q })).items.map(({ id }) => id);
    const searches = ['Booking #2', 'booking 1', '#1', 'Booking #9', 'Hall #1', 'Booking #2 attic', '#1e400'];
    expect(await Promise.all(searches.map(keys))).toEqual([[2], [1], [1], [], [], [], []]);
    expect([await names({ q: '2' }), await names({ q: 'Hall #2' })]).toEqual([['Room 2'], ['Attic']]);
  });

  it('marks the one exact match of a look-up, and takes a token only whole', async () => {
    await addHalls('Big café', 'Café', 'Cafe', 'Café bar');
    await store.of(Hall).add({ name: 'Vault', token: 'k7-secret' });
    const found = async (q: string) =>
      (await matching(ModelMetadata.of(Hall), store.of(Hall), q)).items.map(
        ({ label, exact, code }) => `${label}${exact ? '!' : ''}${code ?? ''}`,
      );
    expect(await found('Café')).toEqual(['Café!', 'Cafe', 'Big café', 'Café bar']);
    expect(await found('CAFE')).toEqual(['Cafe', 'Café', 'Big café', 'Café bar']);
    expect([await found('cafe bar'), await found('k7-secret'), await found('k7')]).toEqual([
      ['Café bar!'],
      ['Vault!'],
      [],
    ]);
  });

  it('tells records of one name apart by their keys, when nothing else differs', async () => {
    for (const name of ['Alps', 'Alps', 'Coast']) await store.of(Tour).add({ name, stops: [] });
    const all = await allIfFew(ModelMetadata.of(Tour), store.of(Tour));
    expect(all?.map(({ label }) => label)).toEqual(['Alps (#1)', 'Alps (#2)', 'Coast']);
    const { items } = await matching(ModelMetadata.of(Tour), store.of(Tour), 'Alps');
    expect(items).toEqual(all?.slice(0, 2));
  });
}

import * as rules from 'class-validator';
import { AllowHtml, column, DateOnly, Decimal, defineEntity, Password, relation } from 'purlin';
import { factory, formOf, inMemoryRepository } from 'purlin/testing';
import { Category, Product } from './app/areas/shop/models.js';

type Column = ReturnType<typeof column.text>;

const id = column.integer({ primary: true, generated: true });
const [text, integer, number] = [column.text(), column.integer(), column.number()];
const custom = (validate: (value: string) => boolean) =>
  rules.ValidateBy({ name: 'custom', validator: { validate, defaultMessage: () => 'That is not it.' } });

/** A model with one field, `value`. */
function modelWith(value: Column, ...decorators: PropertyDecorator[]) {
  class Sample {
    id!: number;
    value?: unknown;
  }
  for (const decorate of decorators) decorate(Sample.prototype, 'value');
  defineEntity(Sample, { columns: { id, value } });
  return Sample;
}

describe('A factory', () => {
  it('makes valid records, with the rows that they refer to', async () => {
    const products = inMemoryRepository(Product);
    const made = await factory(Product, {}, { store: products }).createMany(20);

    for (const product of made) {
      expect(await rules.validate(product)).toEqual([]);
      expect((await formOf(Product, product)).errors).toEqual([]);
      expect(await products.of(Category).find(product.category.code)).toMatchObject({ parent: null });
    }
    expect((await products.page()).items).toEqual(made);
  });

  it('makes the same records from the same seed, and others from another', async () => {
    const make = (seed: number) => factory(Product, {}, { seed }).createMany(3);

    expect(await make(7)).toEqual(await make(7));
    expect(await make(7)).not.toEqual(await make(8));
  });

  it('takes given values as they are, the nearest first', async () => {
    const products = factory(Product, { name: (n) => `<b>${n}</b>`, stock: 1 });

    expect(await products.createMany(2, { stock: -1, sku: null })).toMatchObject([
      { name: '<b>1</b>', stock: -1, sku: null },
      { name: '<b>2</b>', stock: -1, sku: null },
    ]);
  });

  it('stores only the related rows for the values of a form', async () => {
    const products = inMemoryRepository(Product);
    const values = await factory(Product, {}, { store: products }).values();

    expect(values).not.toHaveProperty('id');
    expect([(await products.page()).total, (await products.of(Category).page()).total]).toEqual([0, 1]);
  });

  const formats = [
    ...[rules.IsEmail, rules.IsUrl, rules.IsFQDN, rules.IsUUID, rules.IsIP, rules.IsPort, rules.IsMACAddress],
    ...[rules.IsHexColor, rules.IsJSON, rules.IsBase64, rules.IsSemVer, rules.IsDateString, rules.IsISO8601],
    ...[rules.IsMilitaryTime, rules.IsLatitude, rules.IsLongitude, rules.IsLatLong, rules.IsDecimal],
    ...[rules.IsCurrency, rules.IsPhoneNumber, rules.IsMobilePhone, rules.IsEAN, rules.IsISBN, rules.IsIBAN],
    ...[rules.IsStrongPassword, rules.IsCreditCard, rules.IsBooleanString, rules.IsLocale, rules.IsTimeZone],
    ...[rules.IsISO31661Alpha2, rules.IsISO31661Alpha3, rules.IsISO4217CurrencyCode, rules.IsAlpha],
    ...[
      rules.IsAlphanumeric,
      rules.IsNumberString,
      rules.IsHexadecimal,
      rules.IsUppercase,
      rules.IsLowercase,
    ],
  ];

  it.each<[string, Column, ...PropertyDecorator[]]>([
    ...formats.map((rule): [string, Column, PropertyDecorator] => [rule.name, text, rule()]),
    ['a long minimum', text, rules.MinLength(300)],
    ['an exact length', text, rules.Length(3, 3), rules.IsUppercase(), rules.IsAlpha()],
    ['a short address', text, rules.IsEmail(), rules.MaxLength(16)],
    ['a postal code', text, rules.IsPostalCode('GB')],
    ['a part', text, rules.Contains('#')],
    ['a list', text, rules.IsIn(['a', 'b']), rules.NotEquals('a')],
    ['a pattern in a string', text, rules.Matches('^[a-f]{4}$', 'i')],
    ['a pattern of any letters', text, rules.Matches(/^\p{Lu}[\p{L}\d!]+$/u)],
    ['a pattern that allows markup', text, rules.Matches(/^.{30}$/)],
    ['look-aheads', text, Password(), rules.Matches(/^(?=.*\d)(?=.*[A-Z])(?=.*[a-z]).{10,}$/)],
    ['a pattern on an address', text, rules.IsEmail(), rules.Matches(/\.com$/)],
    ['markup', text, AllowHtml(), rules.MaxLength(200)],
    ['a narrow range', integer, rules.Min(1990), rules.Max(1991)],
    ['a range below zero', integer, rules.Max(-500)],
    ['only zero', integer, rules.Min(0), rules.Max(0)],
    ['a divisor', integer, rules.IsDivisibleBy(250), rules.IsPositive()],
    ['a small fraction', number, rules.Min(0.001), rules.Max(0.002)],
    ['a negative number', number, rules.IsNegative(), rules.IsNumber({ maxDecimalPlaces: 1 })],
    ['a longitude', number, rules.IsLongitude()],
    ['a rate', column.decimal(3, 3), Decimal(3, 3)],
    ['a true box', column.boolean(), rules.Equals(true)],
    ['a future time', column.datetime(), rules.MinDate(new Date('2090-01-01'))],
    ['a birthday', column.date(), DateOnly(), custom((day) => day < '2000')],
    ['two choices', column.choices(['a', 'b', 'c']), rules.ArrayMinSize(2)],
  ])('meets %s', async (_title, type, ...decorators) => {
    for (const record of await factory(modelWith(type, ...decorators)).createMany(4)) {
      expect(record.value).not.toBeNull();
      expect(await rules.validate(record, { forbidUnknownValues: false })).toEqual([]);
    }
  });

  it('keeps unique values apart, and says so when they run out', async () => {
    const letters = factory(modelWith(column.text({ unique: true, length: 1 })));
    const sides = factory(modelWith(column.choice(['left', 'right'], { unique: true })));

    expect(new Set((await letters.createMany(25)).map(({ value }) => value)).size).toBe(25);
    await expect(sides.createMany(3)).rejects.toThrow('value: Another sample already has this value.');
  });

  it('names the place to give a value for a rule that it cannot meet', async () => {
    const Sample = modelWith(
      text,
      custom((value) => value === 'sesame'),
    );

    await expect(factory(Sample).create()).rejects.toThrow(
      'Could not make up a valid Sample:\n  value: That is not it.\n' +
        'Give a value where the factory is made: factory(Sample, { value: (n) => ... })',
    );
    expect(await factory(Sample, { value: 'sesame' }).create()).toMatchObject({ value: 'sesame' });
  });

  it('leaves an optional field blank when it cannot meet its rule', async () => {
    const Sample = modelWith(
      column.text({ nullable: true }),
      custom(() => false),
    );

    expect(await factory(Sample).create()).toMatchObject({ value: null });
  });

  it("meets a model's own validate()", async () => {
    class Stay {
      id!: number;
      from!: string;
      to!: string;
      *validate() {
        if (this.to <= this.from) yield { field: 'to', message: 'To must be after From.' };
      }
    }
    defineEntity(Stay, { columns: { id, from: column.date(), to: column.date() } });

    for (const { from, to } of await factory(Stay).createMany(20)) expect(from < to).toBe(true);
  });

  describe('of models that refer to each other', () => {
    function cycle(leadIsOptional: boolean) {
      class Team {
        id!: number;
        @custom(() => false) motto!: string;
        lead?: object;
      }
      class Member {
        id!: number;
        team!: Team;
      }
      const lead = relation.reference(() => Member, { column: 'lead_id', nullable: leadIsOptional });
      defineEntity(Team, { columns: { id, motto: text }, relations: { lead } });
      defineEntity(Member, {
        columns: { id },
        relations: { team: relation.reference(() => Team, { column: 'team_id' }) },
      });
      return { Team, Member };
    }

    it("stops at the optional reference, and does not mind the related model's own rules", async () => {
      const { Team, Member } = cycle(true);

      expect(await factory(Member).create()).toMatchObject({ team: { id: 1 } });
      expect(await factory(Team, { motto: 'Onward' }).create()).toMatchObject({ id: 1, lead: null });
    });

    it('says why there can be no first row when none is optional', async () => {
      await expect(factory(cycle(false).Member).create()).rejects.toThrow('Member needs Team needs Member');
    });
  });
});

import { StaleRecordError } from 'purlin';
import fc from 'fast-check';
import { factory } from 'purlin/testing';
import { Booking, Guest, Hall, Tour } from '../app/models.js';
import { problemsOf, type EmptyStore, type TestStore } from '../stores.js';

export function rulesContract(emptyStore: EmptyStore) {
  let store: TestStore;
  let hall: Hall;
  const [halls, bookings] = [() => store.of(Hall), () => store.of(Booking)];
  const book = (values: object = {}) => bookings().add({ hall, seat: 1, ...values });
  const guests = (...badges: string[]) => badges.map((badge, index) => ({ badge, position: index + 1 }));
  const open = async (options: Parameters<EmptyStore>[0]) => {
    store = await emptyStore(options);
    hall = await halls().add({ name: 'Main' });
  };

  describe('in an app with no options', () => {
    beforeEach(() => open({}));

    it('code may write what a form would refuse, and unique texts that differ in case', async () => {
      expect(await book({ seat: 99, status: 'cancelled' })).toMatchObject({ seat: 99, reason: null });
      expect(await halls().add({ name: 'MAIN ' })).toMatchObject({ name: 'MAIN ' });
    });

    it('a value that a database would store as another is refused', async () => {
      const booking = await book({ price: '9999999999.99' });
      const digits = 'Price can have at most 10 digits before the point.';
      for (const [values, message] of [
        [{ price: '11899999762000002.00' }, digits],
        [{ price: 1e21 }, digits],
        [{ price: '-1e12' }, digits],
        [{ price: '9999999999.999' }, digits],
        [{ price: 'free' }, 'Price must be a number, such as 1234.5.'],
        [{ seat: 2 ** 53 }, 'Seat is too large.'],
        [{ ratio: NaN }, 'Ratio must be a number.'],
        [{ at: new Date(NaN) }, 'At must be a date and time, such as 2024-03-01T14:30.'],
      ] as [Partial<Booking>, string][]) {
        const problems = [{ field: Object.keys(values)[0], message }];
        expect(await problemsOf(book({ seat: 2, ...values }))).toEqual(problems);
        expect(await problemsOf(bookings().update(booking, values))).toEqual(problems);
      }
      expect((await bookings().page()).items).toEqual([booking]);
    });

    it('a missing value and a duplicate of several fields are blamed on those fields', async () => {
      await book();

      expect(await problemsOf(book({ seat: undefined }))).toEqual([
        { field: 'seat', message: 'Seat is required.' },
      ]);
      expect(await problemsOf(book())).toEqual([
        { field: 'seat', message: 'Another booking already has this hall and seat.' },
      ]);
      expect(await problemsOf(book({ seat: 2, guests: [...guests('A'), ...guests('B')] }))).toEqual([
        { field: 'guests[1].position', message: 'Another guest already has this position.' },
      ]);
    });

    it('owned rows can trade their unique values in any way, and keep their keys', async () => {
      const rooms = [hall, await halls().add({ name: 'Side' }), null, null];
      const rows = guests('A', 'B', 'C', 'D').map((guest, index) => ({ ...guest, cloakroom: rooms[index] }));
      let booking = await book({ guests: rows });
      const order = fc.shuffledSubarray([0, 1, 2, 3], { minLength: 4 });

      for (const [badges, positions, places] of fc.sample(fc.tuple(order, order, order), {
        seed: 12,
        numRuns: 12,
      })) {
        const wanted = booking.guests.map((guest, index) => ({
          ...guest,
          badge: rows[badges[index]].badge,
          position: rows[positions[index]].position,
          cloakroom: rooms[places[index]] && { id: rooms[places[index]]!.id },
        }));
        booking = await bookings().update(booking, { guests: wanted as Guest[] });
        expect(booking.guests).toMatchObject(
          wanted.map(({ id, badge, position, cloakroom }) => ({ id, badge, position, cloakroom })),
        );
      }
    });

    it('they can trade a required reference too, but cannot end with one value twice', async () => {
      const [side] = [await halls().add({ name: 'Side' }), await halls().add({ name: 'Spare' })];
      const tour = await store.of(Tour).add({ stops: [{ hall }, { hall: side }] } as Tour);
      const [first, second] = tour.stops;

      const traded = await store.of(Tour).update(tour, {
        stops: [
          { ...first, hall: side },
          { ...second, hall },
        ],
      });

      expect(traded.stops.map(({ id, hall }) => [id, hall.name])).toEqual([
        [first.id, 'Side'],
        [second.id, 'Main'],
      ]);
      expect(await problemsOf(store.of(Tour).update(traded, { stops: [first, traded.stops[1]] }))).toEqual([
        { field: 'stops[0].hall', message: 'Another stop already has this hall.' },
      ]);
      expect(await store.of(Tour).find(tour.id)).toEqual(traded);
    });

    it('rows with a position keep the order that they are given, and their keys', async () => {
      const tours = store.of(Tour);
      const others: Hall[] = [];
      for (let number = 0; number < 102; number++) others.push(await halls().add({ name: `Room ${number}` }));
      const tour = await tours.add({ stops: others.map((each) => ({ hall: each })) } as Tour);
      const keysOf = ({ stops }: Tour) => stops.map(({ id }) => id);

      const turned = await tours.update(tour, { stops: tour.stops.toReversed() });
      expect(keysOf(turned)).toEqual(keysOf(tour).toReversed());
      await expect(tours.update(tour, { stops: tour.stops })).rejects.toThrow(StaleRecordError);
      const [first, , third] = turned.stops;
      await tours.update(turned, { stops: [third, { hall }, first] } as Tour);
      expect(
        await problemsOf(
          tours.update((await tours.find(tour.id))!, { stops: [first, { ...third, hall: 999 }] } as never),
        ),
      ).not.toBe('no refusal');

      expect(keysOf((await tours.page()).items[0])).toEqual([third.id, first.id + 1, first.id]);
    });

    it('a record cannot come under itself, directly or not, nor by two moves at once', async () => {
      const wing = await halls().add({ name: 'Wing', parent: hall });
      const room = await halls().add({ name: 'Room', parent: wing });
      const annex = await halls().add({ name: 'Annex' });
      const cycle = [
        { field: 'parent', message: 'Parent cannot be this hall itself, or one that comes under it.' },
      ];

      for (const parent of [hall, wing, room])
        expect(await problemsOf(halls().update(hall, { parent }))).toEqual(cycle);
      const moves = [halls().update(hall, { parent: annex }), halls().update(annex, { parent: room })];
      expect(await Promise.all(moves.map(problemsOf))).toEqual(expect.arrayContaining([cycle, 'no refusal']));
    });
  });

  describe('with `validate`', () => {
    beforeEach(() => open({ validate: true }));

    it('the validators and validate() of the record, its embedded values and its rows all hold', async () => {
      const booking = await book();
      for (const [values, field, message] of [
        [{ seat: 0 }, 'seat', 'Seat must be 1 or more.'],
        [{ seat: 11 }, 'seat', 'The hall has no such seat.'],
        [{ seat: 11, hall: hall.id }, 'seat', 'The hall has no such seat.'],
        [{ seat: null }, 'seat', 'Seat is required.'],
        [{ status: 'cancelled' }, 'reason', 'Reason is required.'],
        [{ status: 'lost' }, 'status', 'Status must be one of: open, cancelled.'],
        [{ price: '1.005' }, 'price', 'Price can have at most 2 decimal places.'],
        [{ day: '2023-02-29' }, 'day', 'Day must be a date, such as 2024-03-01.'],
        [{ reason: 'a\0' }, 'reason', 'Reason holds a character that cannot be stored.'],
        [{ contact: { phone: '1' } }, 'contact.email', 'Email is required.'],
        [
          { contact: { email: 'a@example.com', phone: '999' } },
          'contact.phone',
          'That number is for emergencies.',
        ],
        [{ guests: [{ badge: ' ', position: 1 }] }, 'guests[0].badge', 'Badge is required.'],
        [
          { guests: [...guests('A'), { badge: 'B', position: 2, age: 121 }] },
          'guests[1].age',
          'Age must be 120 or less.',
        ],
        [{ guests: [{ badge: 'A', position: 1, age: 13 }] }, 'guests[0]', 'Nobody is thirteen.'],
        [{ guests: guests('A', 'B', 'C', 'D') }, undefined, 'A booking is for at most three guests.'],
      ] as [Partial<Booking>, string, string][]) {
        expect(await problemsOf(book({ seat: 2, ...values }))).toEqual([{ field, message }]);
        expect(await problemsOf(bookings().update(booking, values))).toEqual([{ field, message }]);
      }
      expect((await bookings().page()).items).toEqual([booking]);
    });

    it('a reference to nothing is named, and a password may have been hashed', async () => {
      expect(await problemsOf(book({ hall: 99 }))).toMatchObject([{ field: 'hall' }]);
      expect(await book({ pin: 'a hash that is longer than any pin' })).toMatchObject({ seat: 1 });
    });

    it('a value from before its rule does not block a change to another field, or a delete', async () => {
      const old = await factory(Booking, {}, { store }).create({ hall, seat: -1, guests: [], contact: null });

      const changed = await bookings().update(old, { price: '2' });

      expect(await problemsOf(bookings().update(changed, { seat: -2 }))).toMatchObject([{ field: 'seat' }]);
      await bookings().remove(changed);
      expect((await bookings().page()).total).toBe(0);
    });
  });

  describe('with `uniqueIgnoresCase`', () => {
    beforeEach(() => open({ uniqueIgnoresCase: true }));
    const duplicate = [{ field: 'name', message: 'Another hall already has this name.' }];

    it('a text is a duplicate in any case and script, with any spaces around it', async () => {
      for (const [stored, given] of [
        ['ACME ', ' acme'],
        ['a@x.example', 'A@X.example'],
        ['Émile Öz', 'éMILE öZ'],
        ['Caf\u00e9', 'cafe\u0301'],
        ['Большой Концертный Зал', 'большой концертный зал'],
      ]) {
        expect(await halls().add({ name: stored })).toMatchObject({ name: stored.trim() });
        expect(await problemsOf(halls().add({ name: given }))).toEqual(duplicate);
        expect(await problemsOf(halls().update(hall, { name: given }))).toEqual(duplicate);
      }
    });

    it('a record may change the case of its own text, and an exact one keeps cases apart', async () => {
      expect(await halls().update(hall, { name: 'MAIN', token: 'a' })).toMatchObject({ name: 'MAIN' });
      expect(await halls().add({ name: 'Máin', token: 'A' })).toMatchObject({ token: 'A' });
    });

    it('holds among owned rows, and for saves at once', async () => {
      expect(await problemsOf(book({ guests: guests('a', 'A') }))).toMatchObject([
        { field: 'guests[0].badge' },
        { field: 'guests[1].badge' },
      ]);
      const names = ['new', 'New', 'NEW', 'nEw', 'neW', 'NEw'];

      const outcomes = await Promise.all(names.map((name) => problemsOf(halls().add({ name }))));

      expect(outcomes.filter((outcome) => outcome !== 'no refusal')).toEqual(Array(5).fill(duplicate));
    });
  });
}

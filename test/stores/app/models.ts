import { IsEmail, IsInt, IsNotEmpty, Max, MaxLength, Min, MinLength, ValidateIf } from 'class-validator';
import {
  column,
  DateOnly,
  Decimal,
  defineEntity,
  embedded,
  History,
  NoCycles,
  Owned,
  Password,
  relation,
  Unique,
} from 'purlin';

export class Hall {
  id!: number;
  @Unique() name!: string;
  @Unique({ exact: true }) token?: string | null;
  @IsInt() seats = 10;
  @NoCycles() parent?: Hall | null;
}

export class Contact {
  @IsEmail() email!: string;
  @MaxLength(5) phone?: string | null;

  validate() {
    if (this.phone === '999') return { field: 'phone', message: 'That number is for emergencies.' };
  }
}

@History()
export class Booking {
  id!: number;
  hall!: Hall;
  @IsInt() @Min(1) seat!: number;
  @Decimal(12, 2) price = '1.00';
  ratio?: number | null;
  @DateOnly() day?: string | null;
  at?: Date | null;
  status: 'open' | 'cancelled' = 'open';
  @ValidateIf((booking: Booking) => booking.status === 'cancelled') @IsNotEmpty() reason?: string | null;
  @Password() @MinLength(4) @MaxLength(8) pin?: string | null;
  contact?: Contact | null;
  @Owned() guests!: Guest[];

  *validate() {
    if (this.seat > this.hall.seats) yield { field: 'seat', message: 'The hall has no such seat.' };
    if (this.guests.length > 3) yield 'A booking is for at most three guests.';
  }
}

export class Guest {
  id!: number;
  @Unique() @MaxLength(1) badge!: string;
  /** Unique within its booking. */
  @IsInt() position!: number;
  @DateOnly() arrives = '2024-01-01';
  @Unique() cloakroom?: Hall | null;
  @IsInt() @Max(120) age = 30;

  validate() {
    if (this.age === 13) return 'Nobody is thirteen.';
  }
}

export class Tour {
  id!: number;
  name?: string | null;
  @Owned() stops!: Stop[];
}

export class Stop {
  id!: number;
  @Unique() hall!: Hall;
}

const id = column.integer({ primary: true, generated: true });
const nullable = true;

export const entities = [
  defineEntity(Hall, {
    tableName: 'halls',
    columns: {
      id,
      name: column.text({ unique: true }),
      token: column.text({ nullable, unique: true }),
      seats: column.integer(),
    },
    relations: { parent: relation.reference(() => Hall, { column: 'parent_id', nullable }) },
  }),
  defineEntity(Booking, {
    tableName: 'bookings',
    columns: {
      id,
      seat: column.integer(),
      price: column.decimal(12, 2),
      ratio: column.number({ nullable }),
      day: column.date({ nullable }),
      at: column.datetime({ nullable }),
      status: column.choice(['open', 'cancelled']),
      reason: column.text({ nullable }),
      pin: column.text({ nullable }),
    },
    embeddeds: {
      contact: embedded(Contact, {
        optional: true,
        columns: {
          email: column.text({ name: 'contact_email' }),
          phone: column.text({ name: 'contact_phone', nullable }),
        },
      }),
    },
    relations: {
      hall: relation.reference(() => Hall, { column: 'hall_id' }),
      guests: relation.owned(() => Guest, 'booking'),
    },
    uniques: [{ columns: ['hall', 'seat'] }],
  }),
  defineEntity(Guest, {
    tableName: 'guests',
    columns: {
      id,
      badge: column.text({ length: 1, unique: true }),
      position: column.integer(),
      arrives: column.date(),
      age: column.integer(),
    },
    relations: {
      booking: relation.reference(() => Booking, { column: 'booking_id', onDelete: 'CASCADE' }),
      cloakroom: relation.reference(() => Hall, { column: 'cloakroom_id', nullable, unique: true }),
    },
    uniques: [{ columns: ['booking', 'position'] }],
  }),
  defineEntity(Tour, {
    tableName: 'tours',
    columns: { id, name: column.text({ nullable }) },
    relations: { stops: relation.owned(() => Stop, 'tour', { position: 'position' }) },
  }),
  defineEntity(Stop, {
    tableName: 'stops',
    columns: { id },
    relations: {
      tour: relation.reference(() => Tour, { column: 'tour_id', onDelete: 'CASCADE' }),
      hall: relation.reference(() => Hall, { column: 'hall_id', unique: true }),
    },
  }),
];

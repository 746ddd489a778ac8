import type { Schema } from 'purlin';

const id = { type: 'integer', primary: true, generated: true } as const;
const integer = { type: 'integer' } as const;
const optional = { type: 'text', nullable: true } as const;
const nullable = true;

export async function up(schema: Schema) {
  const hall = { ...integer, references: 'halls.id' };
  await schema.createTable('halls', {
    id,
    name: { type: 'text', unique: true },
    token: { ...optional, unique: true },
    seats: integer,
    parent_id: { ...hall, nullable },
  });
  await schema.createTable('bookings', {
    id,
    hall_id: hall,
    seat: integer,
    price: { type: 'decimal', precision: 12, scale: 2 },
    ratio: { type: 'number', nullable },
    day: { type: 'date', nullable },
    at: { type: 'datetime', nullable },
    status: { type: 'text' },
    reason: optional,
    pin: optional,
    contact_email: optional,
    contact_phone: optional,
  });
  await schema.query('CREATE UNIQUE INDEX one_to_a_seat ON bookings (hall_id, seat)');
  await schema.createTable('guests', {
    id,
    booking_id: { ...integer, references: 'bookings.id', onDelete: 'cascade' },
    badge: { type: 'text', length: 1, unique: true },
    position: integer,
    arrives: { type: 'date' },
    cloakroom_id: { ...hall, nullable, unique: true },
    age: integer,
  });
  await schema.query('CREATE UNIQUE INDEX guest_order ON guests (booking_id, position)');
  await schema.createTable('tours', { id, name: optional });
  await schema.createTable('stops', {
    id,
    tour_id: { ...integer, references: 'tours.id', onDelete: 'cascade' },
    hall_id: { ...hall, unique: true },
    position: { ...integer, nullable: true },
  });
}

const DAY = 86_400_000;

/** Orders on a working day in each month: builders are busy from spring to autumn. */
const SEASON = [0.32, 0.35, 0.49, 0.6, 0.7, 0.77, 0.74, 0.6, 0.7, 0.63, 0.49, 0.42];

/** The firm had this much of today's trade a year ago. */
const A_YEAR_AGO = 0.7;

export interface MadeUpOrder {
  placed: string;
  due: string;
  /** From 0 to 1, to pick a customer with. Low values are the most common: a few regulars place most orders. */
  customer: number;
  /** `product` picks one likewise, and `worth` is roughly what the line comes to. */
  lines: { product: number; worth: number }[];
  /** The transitions that it has been through. */
  steps: string[];
}

/** The orders of so many days up to now, oldest first. They are the same at every run on one day. */
export function ordersUpTo(now: number, days: number): MadeUpOrder[] {
  const random = repeatable();
  const dayAt = (age: number) => new Date(now - age * DAY);
  const orders: MadeUpOrder[] = [];
  let expected = 0;
  for (let age = days - 1; age >= 0; age--) {
    const day = dayAt(age);
    const growth = 1 - ((1 - A_YEAR_AGO) * age) / 365;
    if (day.getUTCDay() % 6 !== 0) expected += SEASON[day.getUTCMonth()] * growth * (0.4 + 1.2 * random());
    // Whatever day it is, some orders are new.
    if (age < 4) expected += 1;
    for (; expected >= 1; expected--) {
      orders.push({
        placed: day.toISOString().slice(0, 10),
        due: dayAt(age - 5 - Math.floor(random() * 10))
          .toISOString()
          .slice(0, 10),
        customer: random() ** 2,
        lines: Array.from({ length: 1 + Math.floor(random() * 3) }, () => ({
          product: random(),
          worth: 150 + 700 * random(),
        })),
        steps: stepsAt(age, random()),
      });
    }
  }
  return orders;
}

function stepsAt(age: number, chance: number) {
  if (age < 2) return [];
  if (age < 10) return ['confirm'];
  return ['confirm', chance < 0.05 ? 'cancel' : 'ship'];
}

/** A linear congruential generator, since `Math.random` takes no seed. */
function repeatable() {
  let state = 20_240_101;
  return () => (state = (state * 48_271) % 2_147_483_647) / 2_147_483_647;
}

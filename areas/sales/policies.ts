import type { Policy, User } from 'purlin';
import { Order } from './models/order.js';

export function isManager(user: User | undefined): boolean {
  return user?.roles.some((role) => String(role).toLowerCase() === 'manager') ?? false;
}

export const policies: Record<string, Policy> = {
  // Once an order has left the yard, only a manager may change it.
  'change-order': async (user, context) =>
    isManager(user) || (await context.load(Order)).status !== 'shipped',
};

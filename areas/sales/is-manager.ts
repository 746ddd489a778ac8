import type { User } from 'purlin';

export function isManager(user: User | undefined): boolean {
  return user?.roles.some((role) => String(role).toLowerCase() === 'manager') ?? false;
}

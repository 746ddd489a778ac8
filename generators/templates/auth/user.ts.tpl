import type { AccountProperties } from 'purlin';
import type { UserAccount } from './models/user-account.js';

// Whoever is signed in has the properties of their account.
declare module 'purlin' {
  // eslint-disable-next-line @typescript-eslint/no-empty-object-type -- it adds to Purlin's own
  interface User extends AccountProperties<UserAccount> {}
}

import type { Account } from '../../src/accounts/account.js';
import { Accounts } from '../../src/accounts/accounts.js';
import { SaveRefusedError } from '../../src/records/refusals.js';
import { PurlinError } from '../../src/support/errors.js';
import { Services } from '../../src/support/services.js';
import { checkMigrated, withApp } from '../app/with-app.js';

export function withAccounts(
  root: string,
  work: (accounts: Accounts, services: Services) => Promise<void>,
): Promise<void> {
  return withApp(root, async (app) => {
    const services = app.get(Services);
    const accounts = services.find<Accounts>(Accounts);
    if (!accounts) throw new PurlinError('This app has no accounts. Run: purlin generate auth');
    await checkMigrated(root, app);
    await work(accounts, services).catch((error: unknown) => {
      throw error instanceof SaveRefusedError ? new PurlinError(error.message, { cause: error }) : error;
    });
  });
}

export async function accountOf(accounts: Accounts, email: string): Promise<Account> {
  const account = await accounts.findByEmail(email);
  if (account) return account;
  throw new PurlinError(`${email} has no account. To add one, run: purlin user add ${email}`);
}

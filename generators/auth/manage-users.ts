import { isEmail } from 'class-validator';
import { AccountRules, distinctRoles, isSameRole } from '../../src/accounts/account.js';
import type { Accounts } from '../../src/accounts/accounts.js';
import { Roles } from '../../src/accounts/roles.js';
import { ModelMetadata } from '../../src/model/model-metadata.js';
import { isTenantField } from '../../src/records/access/tenancy.js';
import { PurlinError } from '../../src/support/errors.js';
import { readProperty } from '../../src/support/types.js';
import { readPassword } from './read-password.js';
import { tenantValues } from './find-tenant.js';
import { accountOf, withAccounts } from './with-accounts.js';

export async function addUser(root: string, email: string, given: string[], tenant?: string): Promise<void> {
  if (!isEmail(email)) throw new PurlinError(`"${email}" is not an email address, such as name@example.com.`);
  await withAccounts(root, async (accounts, services) => {
    if (await accounts.findByEmail(email))
      throw new PurlinError(
        `${email} has an account. To give it a new password, run: purlin user password ${email}`,
      );
    const own = tenant === undefined ? {} : await tenantValues(accounts, services, tenant);
    checkOtherFields(accounts, own);
    const { declared } = services.get(Roles);
    const roles = distinctRoles(given).map((role) => declared.find((name) => isSameRole(name, role)) ?? role);
    const account = await accounts.add({
      ...own,
      email,
      password: await readPassword(),
      roles: roles.join(', '),
    });

    console.log(`Added ${account.email}, with ${account.roles ? `the roles: ${account.roles}` : 'no role'}.`);
    for (const role of roles.filter((name) => !declared.includes(name)))
      console.log(`No @Authorize asks for ${role} yet. The app's roles are: ${declared.join(', ')}.`);
    const { adminRole } = services.get(AccountRules);
    if (!(await accounts.roles()).some(({ name, holders }) => name === adminRole && holders > 0))
      console.log(`Nobody can manage the users yet. For that, add one with --role ${adminRole}.`);
  });
}

export async function setPassword(root: string, email: string): Promise<void> {
  await withAccounts(root, async (accounts) => {
    const account = await accountOf(accounts, email);
    await accounts.update(account, { password: await readPassword() });
    console.log(`${account.email} has a new password, and is signed out everywhere.`);
    if (account.disabled) console.log('The account is disabled, so it cannot sign in.');
  });
}

function checkOtherFields({ type }: Accounts, given: object): void {
  const blank = Object.assign(new type(), given);
  const unfilled = ModelMetadata.of(type).storedFields.find(
    ({ name, required, generated }) =>
      required &&
      !generated &&
      !['email', 'password', 'roles'].includes(name) &&
      readProperty(blank, name) === undefined,
  );
  if (unfilled && isTenantField(ModelMetadata.of(type), unfilled))
    throw new PurlinError(
      `${type.name}.${unfilled.name} is required. Give it with --tenant, or make it optional.`,
    );
  if (unfilled) {
    throw new PurlinError(
      `${type.name}.${unfilled.name} is required, and this command has no value for it. Give it a default, or make it optional.`,
    );
  }
}

import { Injectable } from '@nestjs/common';
import { DataSource, type FindOptionsWhere } from 'typeorm';
import { lockName } from '../records/named-locks.js';
import { SaveRefusedError } from '../records/refusals.js';
import { TypeOrmRepository } from '../records/repository.js';
import { UnitOfWork } from '../records/unit-of-work.js';
import { t } from '../support/translate.js';
import type { ModelClass } from '../support/types.js';
import { AccountRules, distinctRoles, isSameRole, normalEmail, stampOf, type Account } from './account.js';
import { Passwords } from './passwords.js';
import { Roles, type RoleSummary } from './roles.js';
import { Tickets } from './tickets.js';

const ROLE_NAME = /^[^\p{C}<>]{1,100}$/u;

/**
 * The repository of the app's accounts. Whatever writes through it, it hashes passwords, ends the sign-ins
 * that a change makes void, and keeps the last administrator.
 */
@Injectable()
export class Accounts<T extends Account = Account> extends TypeOrmRepository<T> {
  /** @internal */
  constructor(
    private readonly database: DataSource,
    private readonly rules: AccountRules,
    private readonly passwords: Passwords,
    private readonly tickets: Tickets,
    private readonly knownRoles: Roles,
  ) {
    super(database, rules.type as ModelClass<T>);
  }

  findByEmail(email: string): Promise<T | null> {
    return this.table.findOneBy({ email: normalEmail(email) } as FindOptionsWhere<T>);
  }

  /** Every role that the app's code names or an account holds, in the order of the alphabet. */
  roles(): Promise<RoleSummary[]> {
    return this.knownRoles.summaries();
  }

  override async add(values: Partial<T>): Promise<T> {
    return super.add(await this.storable(values));
  }

  override async update(original: T, changes: Partial<T>): Promise<T> {
    const storable = await this.storable(changes, original);
    return this.keepingAnAdmin(original, async () => {
      const account = await super.update(original, storable);
      // Deleted as well as void, so that undoing the change brings none of them back.
      if (account.disabled || stampOf(account) !== stampOf(original)) await this.tickets.revokeAll(original);
      return account;
    });
  }

  override remove(original: T): Promise<void> {
    return this.keepingAnAdmin(original, async () => {
      await this.tickets.revokeAll(original);
      await super.remove(original);
    });
  }

  /** Ends all of an account's sign-ins and reset links. */
  signOutEverywhere(account: T): Promise<void> {
    return this.tickets.revokeAll(account);
  }

  private async storable(values: Partial<T>, original?: T): Promise<Partial<T>> {
    const { email, password, roles } = values;
    const changed: Partial<Account> = {};
    if (email) changed.email = normalEmail(email);
    if (roles !== undefined) changed.roles = checkedRoles(roles);
    if (typeof password === 'string' && password !== original?.password) {
      this.checkPassword(password, email ?? original?.email ?? '');
      changed.password = await this.passwords.hash(password);
    }
    return { ...values, ...changed };
  }

  private checkPassword(password: string, email: string): void {
    const least = this.rules.shortestPassword;
    if ([...password].length < least)
      throw refusal('password', t('The password must have at least {least} characters.', { least }));
    if (normalEmail(password) === normalEmail(email))
      throw refusal('password', t('The password cannot be the email address.'));
  }

  private keepingAnAdmin<Result>(original: T, write: () => Promise<Result>): Promise<Result> {
    const role = this.rules.adminRole;
    const wasAdmin =
      !original.disabled &&
      original.password &&
      distinctRoles(original.roles).some((held) => isSameRole(held, role));
    return UnitOfWork.of(this.database).run(async () => {
      if (!wasAdmin) return write();
      // Two administrators who remove each other at once change different rows, so no row lock orders them.
      await lockName(this.database.manager, 'purlin/administrators');
      const result = await write();
      if ((await this.roles()).some(({ name, holders }) => isSameRole(name, role) && holders > 0))
        return result;
      throw refusal(
        undefined,
        t('This is the last user who can sign in as {role}. Give that role to another user first.', { role }),
      );
    });
  }
}

function checkedRoles(roles: string | null): string | null {
  const names = distinctRoles(roles);
  if (names.every((name) => ROLE_NAME.test(name))) return names.join(', ') || null;
  throw refusal('roles', t('A role is a name of up to 100 characters, without markup.'));
}

function refusal(field: keyof Account | undefined, message: string): SaveRefusedError {
  return new SaveRefusedError([{ field, message }]);
}

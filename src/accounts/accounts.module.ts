import { Module, type DynamicModule } from '@nestjs/common';
import { UserSource } from '../context/user.js';
import { declareAccounts } from '../model/access.js';
import { Settings } from '../settings/settings.js';
import type { ModelClass } from '../support/types.js';
import { AccountRules, type Account, type AccountOptions } from './account.js';
import { AccountUserSource } from './account-user-source.js';
import { Accounts } from './accounts.js';
import { ApiTokens } from './api-tokens.js';
import { Passwords } from './passwords.js';
import { ResetLinks } from './reset-links.js';
import { Roles } from './roles.js';
import { Throttle } from './throttle.js';
import { Tickets } from './tickets.js';

/** Signs people in against a model of the app's own. The area that `purlin generate auth` writes imports it. */
@Module({})
export class AccountsModule {
  static forRoot(model: ModelClass<Account>, options: AccountOptions = {}): DynamicModule {
    const rules = new AccountRules(model, options);
    declareAccounts(model, rules.adminRole);
    return {
      module: AccountsModule,
      global: true,
      providers: [
        ...[Accounts, ApiTokens, ResetLinks, Roles, Throttle, Tickets],
        { provide: AccountRules, useValue: rules },
        { provide: UserSource, useClass: AccountUserSource },
        {
          provide: Passwords,
          inject: [Settings],
          useFactory: (settings: Settings) => new Passwords(settings.get('NODE_ENV') === 'test'),
        },
      ],
      exports: [Accounts, ApiTokens],
    };
  }
}

import { column, defineEntity } from 'purlin';
import { UserAccount } from '../models/user-account.js';

export const UserAccountEntity = defineEntity(UserAccount, {
  tableName: 'user_accounts',
  columns: {
    id: column.integer({ primary: true, generated: true }),
    email: column.text({ length: 254, unique: true }),
    password: column.text({ nullable: true }),
    roles: column.text({ nullable: true }),
    disabled: column.boolean(),
  },
});

/** Models with rights, tenants or scopes. The last two lose a declaration once they are scaffolded. */
export const guardedModels = {
  'areas/firm/models/firm.ts': `import { IsInt, MaxLength } from 'class-validator';
    import { Access, Decimal, Owned, Tenant, Unique } from 'purlin';
    import type { UserAccount } from '../../account/models/user-account.js';

    @Access({ read: ['Clerk', 'Admin'] })
    export class Company { id!: number; name!: string; }

    export class Label { id!: number; @Tenant() company!: Company; @Unique() name!: string; }

    @Access({ read: ['Clerk', 'Manager', 'Support'], write: ['Clerk', 'Manager'], delete: ['Manager'] })
    export class Article {
      id!: number;
      @Tenant({ seeAll: ['Support'] }) company!: Company;
      @Unique() @MaxLength(40) name!: string;
      @Access({ write: ['Manager'] }) @Decimal(10, 2) price = '5.00';
      @Access({ read: ['Buyer'] }) @Decimal(10, 2) cost?: string;
      @Access({ read: [] }) checksum?: string;
      labels!: Label[];
    }

    export class ClaimLine { id!: number; label!: Label; @Access({ read: ['Manager'] }) @IsInt() margin = 0; }

    @Access({
      create: (_user, claim: Claim) => claim.amount < 30 || 'That is too much.',
      update: (_user, claim: Claim) => !claim.locked || 'It is locked.',
      delete: [],
    })
    export class Claim { id!: number; article!: Article; @IsInt() amount!: number; locked = false; @Owned() lines!: ClaimLine[]; }

    export class Folder { id!: number; name!: string; owner!: string; }
    export class Sheet { id!: number; name!: string; folder!: Folder; }
    export class Task { id!: number; name!: string; assignee!: UserAccount; }

    @Access({ read: ['Clerk', 'Manager'], delete: ['Manager'] })
    export class Memo { id!: number; name!: string; }
    export class Wage { id!: number; @Tenant() region!: string; name!: string; @Access({ read: ['Manager'] }) note?: string; }`,
};

/** What each repository's `scope` is to return. */
export const scopes = {
  folder: '{ owner: user?.name }',
  sheet: "{ 'folder.owner': user?.name }",
  task: '[{ assignee: user?.id }, { name: undefined }]',
};

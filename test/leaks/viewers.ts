/** What a user may not see. Two worlds differ in just that. */
export interface Unseen {
  /** The fields and the model that are for managers. */
  managers?: boolean;
  /** The records of company 1. */
  ours?: boolean;
  /** The records of the other companies. */
  theirs?: boolean;
  /** The other companies themselves, and their accounts. */
  accounts?: boolean;
}

export interface Viewer {
  title: string;
  /** None for a visitor. */
  account?: { email: string; roles: string; company?: number };
  unseen: Unseen;
  /** Actions at which they must succeed, or the walk has only been knocking at closed doors. */
  opens: RegExp;
  /** The share of the varied requests that those get. Every other route gets its few plainest. */
  effort: number;
}

const EVERYTHING = { managers: true, ours: true, theirs: true, accounts: true };

export const VIEWERS: Viewer[] = [
  {
    title: 'a clerk',
    account: { email: 'clerk@example.com', roles: 'Clerk', company: 1 },
    unseen: { managers: true, theirs: true, accounts: true },
    effort: 1,
    opens:
      /^(Search|Dashboard|Bills(?!.*[aA]pprove)|Orders|Suppliers|Tags|Fairs|Products(?!.*\.(delete|destroy))|Board(?!.*latest))/,
  },
  {
    title: 'a manager',
    account: { email: 'manager@example.com', roles: 'Manager', company: 1 },
    unseen: { theirs: true, accounts: true },
    effort: 0.2,
    opens: /^(Search|Products|Fairs|Bills.*([aA]pprove|[rR]ecall|details|update))/,
  },
  {
    title: "a company's administrator",
    account: { email: 'admin@example.com', roles: 'Admin, Clerk', company: 1 },
    unseen: { managers: true, theirs: true, accounts: true },
    effort: 1,
    opens: /^(Users|Roles|Companies.*\.(index|list|export|exportSelected|details|read|update)$)/,
  },
  {
    title: 'someone who sees all tenants, but is no manager',
    account: { email: 'support@example.com', roles: 'Support' },
    unseen: { managers: true },
    effort: 0.1,
    opens: /^(Products|Orders).*\.(index|list|export|exportSelected|details|read|edit|update)$/,
  },
  {
    title: 'an administrator with no company',
    account: { email: 'setup@example.com', roles: 'Admin' },
    unseen: { ...EVERYTHING, accounts: false },
    effort: 0.2,
    opens: /^(Users|Roles|Companies.*\.(index|list)$)/,
  },
  {
    title: 'a clerk with no company',
    account: { email: 'newcomer@example.com', roles: 'Clerk' },
    unseen: EVERYTHING,
    effort: 0.05,
    opens: /^(Products|Fairs).*\.(index|list)$/,
  },
  { title: 'a visitor', unseen: EVERYTHING, effort: 0, opens: /^(Home|.*\.login$)/ },
];

/** The control: it sees all, in worlds that differ in all. */
export const OVERSEER: Viewer = {
  title: 'an overseer',
  account: { email: 'overseer@example.com', roles: 'Admin, Manager, Support' },
  unseen: EVERYTHING,
  effort: 0.02,
  opens:
    /^Search$|^(Products|Orders|Bills|Reviews|Users|Roles|Board|Dashboard).*\.(index|export|exportSelected|details|edit|list|read|live)$/,
};

/** Of company 2, with the roles of whoever walks. */
export const RIVAL = 'rival@example.com';
export const PASSWORD = 'a long made-up password';

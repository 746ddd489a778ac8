import {
  Access,
  Area,
  column,
  Computed,
  CopiedFrom,
  defineEntity,
  relation,
  Rollup,
  Stamp,
  Tenant,
} from 'purlin';
import { declareAccounts } from '../../src/model/access.js';
import { entityOf } from '../../src/model/entity.js';
import { ModelMetadata } from '../../src/model/model-metadata.js';
import { mistakesIn } from '../../src/records/access/mistakes.js';
import { mistakesInRules } from '../../src/records/rules/rule-mistakes.js';
import type { ModelClass } from '../../src/support/types.js';
import { Site } from '../support/site.js';

class Firm {
  id!: number;
}
@Access({ read: ['Manager'] })
class Deal {
  id!: number;
}
@Access({ read: ['Clerk', 'Manager'] })
class Part {
  code!: string;
  @Tenant() firm!: Firm;
  deal!: Deal;
  @Access({ write: ['Manager'] }) price!: string;
  @Access({ write: ['Manager'] }) state = 'new';
}
class Login {
  id!: number;
}
@Access({ read: ['Manager'], create: ['Guest'], update: ['manager', 'Clerk'] })
class Blind {
  id!: number;
  @Access({ read: ['Manager'], write: ['Auditor'] }) note = '';
}
class Unmapped {
  id!: number;
  @Tenant() region!: string;
}

const id = column.integer({ primary: true, generated: true });
const text = column.text();
for (const type of [Firm, Deal, Login]) defineEntity(type, { columns: { id } });
defineEntity(Blind, { columns: { id, note: text } });
defineEntity(Part, {
  columns: { code: column.text({ primary: true }), price: text, state: text },
  relations: {
    firm: relation.reference(() => Firm, { column: 'firm_id' }),
    deal: relation.reference(() => Deal, { column: 'deal_id' }),
  },
});
const UnmappedEntity = defineEntity(Unmapped, { columns: { id } });
declareAccounts(Login, 'Admin');

const found = (types: ModelClass[], mayChoose = false) =>
  mistakesIn(
    types.map((type) => ModelMetadata.of(type)),
    () => mayChoose,
  ).map(({ message, isWarning }) => `${isWarning ? 'warning' : 'error'}: ${message}`);

describe('A mistake in a declaration', () => {
  it('is an error where a role may change what it may not read', () => {
    expect(found([Blind])).toEqual([
      expect.stringContaining('error: Blind lets Clerk change'),
      expect.stringContaining('error: Blind.note lets Auditor change'),
    ]);
  });

  it('is a warning where the app may have a way round it', () => {
    expect(found([Part, Login])).toEqual([
      expect.stringMatching(/^warning: Part.deal is required .* Clerk may not read Deal/),
      expect.stringMatching(/^warning: Part.price is required .* Clerk may not write it/),
      expect.stringMatching(/^warning: Part.code is a key that users type/),
      expect.stringMatching(/^warning: Login has no property "firm".*Add `firm\?: Firm`/),
    ]);
    expect(found([Part, Login], true)).not.toContainEqual(expect.stringContaining('Login'));
  });

  it('stops the start when a tenant is not in its entity', async () => {
    @Area({ name: 'desk', controllers: [], entities: [UnmappedEntity] })
    class DeskArea {}
    const site = new Site({ imports: [DeskArea] });

    await expect(site.start()).rejects.toThrow('Unmapped.region has @Tenant(), but is not in its entity');
    await site.stop();
  });
});

describe('A mistake in a business rule', () => {
  class Team {
    id!: number;
    members!: Member[];
    @Rollup('members', { sum: 'pay' }) cost!: number;
    @Access({ read: ['manager'] }) @Rollup('members', { max: 'pay' }) top?: number;
  }
  class Member {
    id!: number;
    team!: Team;
    firm!: Firm;
    @Access({ read: ['Manager', 'Auditor'] }) pay!: number;
    @Computed(({ pay }: Member) => pay * 12) yearly!: number;
  }
  class Slip {
    id!: number;
    member!: Member;
    @CopiedFrom('member.pay') pay!: number;
    @Stamp('created') by?: Firm;
    @Computed((slip: Slip) => slip.tax + slip.pay) gross!: number;
    @Computed((slip: Slip) => slip.gross / 5) tax!: number;
  }
  const number = column.number();
  const TeamEntity = defineEntity(Team, {
    columns: { id, cost: number, top: column.number({ nullable: true }) },
    relations: { members: relation.collection(() => Member, 'team') },
  });
  const MemberEntity = defineEntity(Member, {
    columns: { id, pay: number, yearly: number },
    relations: {
      team: relation.reference(() => Team, { column: 'team_id', onDelete: 'CASCADE' }),
      firm: relation.reference(() => Firm, { column: 'firm_id', onDelete: 'CASCADE' }),
    },
  });
  const SlipEntity = defineEntity(Slip, {
    columns: { id, pay: number, gross: number, tax: number },
    relations: {
      member: relation.reference(() => Member, { column: 'member_id' }),
      by: relation.reference(() => Firm, { column: 'by_id', nullable: true }),
    },
  });
  const inRules = (...types: ModelClass[]) =>
    mistakesInRules(types.map((type) => ModelMetadata.of(type))).map(
      ({ message, isWarning }) => `${isWarning ? 'warning' : 'error'}: ${message}`,
    );

  it('is a warning where it shows what is hidden, or the database deletes behind its back', () => {
    expect(inRules(Team, Member)).toEqual([
      expect.stringMatching(/^warning: Team.cost will miss .* Member.firm cascades/),
      expect.stringMatching(/^warning: Team.cost comes from Member.pay.*read: \['Manager', 'Auditor'\]/),
      expect.stringMatching(/^warning: Team.cost shows each tenant .* Member records of all/),
      expect.stringMatching(/^warning: Team.top will miss/),
      expect.stringMatching(/^warning: Member.yearly comes from Member.pay/),
    ]);
    expect(inRules(Slip, Login).slice(0, 2)).toEqual([
      expect.stringMatching(/^warning: Slip.pay comes from Member.pay/),
      expect.stringMatching(/^error: Slip.by .* Make it a Date, a Login or a plain string/),
    ]);
  });

  it('stops the start', async () => {
    @Area({ name: 'pay', controllers: [], entities: [entityOf(Firm)!, TeamEntity, MemberEntity, SlipEntity] })
    class PayArea {}
    const site = new Site({ imports: [PayArea] });

    await expect(site.start()).rejects.toThrow('Slip.gross needs Slip.tax needs Slip.gross');
    await site.stop();
  });
});

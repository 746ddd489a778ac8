import { Access, Area, column, defineEntity, relation, Tenant } from 'purlin';
import { declareAccounts } from '../../src/model/access.js';
import { ModelMetadata } from '../../src/model/model-metadata.js';
import { mistakesIn } from '../../src/records/access/mistakes.js';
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

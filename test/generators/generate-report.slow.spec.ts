// What it writes is compiled and run in test/testing/generated-tests.slow.spec.ts.
import { BareApp } from './in-process.js';

const CONTROLLER = 'areas/desk/controllers/costs.controller.ts';
const COSTS = 'generate report Costs --model Claim';

let app: BareApp;

beforeAll(async () => {
  app = await BareApp.make({
    'areas/desk/models/claim.ts': `import { Access, DateOnly, Decimal, Owned, Secret } from 'purlin';

export class Team { id!: number; name!: string; budget!: number; }
export class Receipt { id!: number; kind!: 'food' | 'travel'; amount!: number; }
export class Claim {
  id!: number;
  name!: string;
  team!: Team;
  helpers!: Team[];
  @DateOnly() day!: string;
  sent!: Date;
  @Secret() pin!: number;
  @Decimal(10, 2) total!: string;
  @Access({ read: ['Manager'] }) bonus!: number;
  @Owned() receipts!: Receipt[];
}
`,
    'areas/desk/models/note.ts': 'export class Note { id!: number; text!: string; }',
  });
  await app.does('scaffold Claim');
}, 120_000);

afterAll(() => BareApp.removeAll());

describe('generate report', () => {
  it.each([
    ['generate report Costs --by team', 'Name the model'],
    [COSTS, 'Say what to group by, as in --by team,day:month.'],
    [`${COSTS} --by teem`, '--by teem: Claim has no field "teem". Did you mean "team"?'],
    [`${COSTS} --by sent`, 'Add a period, as in sent:month.'],
    [`${COSTS} --by day:decade`, 'The periods are: day, week, month, quarter, year.'],
    [`${COSTS} --by helpers.name`, 'it would be counted several times'],
    [`${COSTS} --by team --sum name`, '--sum name: name is not a number.'],
    [`${COSTS} --by team --max pin`, 'pin is secret'],
    [`${COSTS} --by day --sum team.budget`, 'It belongs to a related record'],
    [`${COSTS} --by receipts.kind --sum total`, 'once for each of the receipts'],
    [`${COSTS} --by team --chart pie`, 'Choose one of: bars, lines, shares, none.'],
    [`${COSTS} --by team,day --top 5`, 'Keep one group'],
    ['generate report Claims --model Claim --by team', 'has a ClaimsController already'],
    ['generate report Sizes --model Note --by text', 'Run: purlin scaffold Note'],
  ])('refuses %s', async (line, message) => {
    expect(await app.refuses(line)).toContain(message);
  });

  it('writes nothing in a dry run, merges other flags into what was edited, and is destroyed without a trace', async () => {
    const before = app.snapshot();
    expect(await app.does(`${COSTS} --by team --dry-run`)).toContain(`create  ${CONTROLLER}`);
    expect(app.snapshot()).toEqual(before);

    await app.does(`${COSTS} --by team,day:month --sum total`);
    const generated = app.read(CONTROLLER);
    app.edit(CONTROLLER, "@Controller('costs')", "@Controller('spending')");
    await app.does('generate report Costs --sum total,bonus');

    expect(app.read(CONTROLLER)).toMatch(
      /@Authorize\(\{ roles: \['Manager'\] \}\).*'spending'.*by: \['team', 'day:month'\].*bonus: \{ sum: 'bonus' \}/s,
    );
    expect(app.read('areas/desk/desk.area.ts')).toContain("{ label: 'Costs', controller: CostsController");
    await app.does('generate report Costs --sum total');
    app.write({ [CONTROLLER]: generated });
    await app.does('destroy Costs');
    expect(app.snapshot()).toEqual(before);
  });

  it("asks for the roles of another model's list, when it reads more of that model than a name", async () => {
    await app.does('scaffold Team --roles Boss');

    await app.does(`${COSTS} --by team`);
    expect(app.read(CONTROLLER)).not.toContain('Boss');
    await app.does(`${COSTS} --by team.budget`);
    expect(app.read(CONTROLLER)).toContain("@Authorize({ roles: ['Boss'] })");

    await app.does('scaffold Team --no-public');
    await app.does(COSTS);
    expect(app.read(CONTROLLER)).toContain('@Authorize()');
  });
});

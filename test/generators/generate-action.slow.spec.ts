import { BareApp } from './in-process.js';

const MODEL = 'areas/desk/models/claim.ts';
const CONTROLLER = 'areas/desk/controllers/claims.controller.ts';
const DETAILS = 'areas/desk/views/claims/details.njk';
const TODO = /\/\/ TODO.*/;

let scaffolded: BareApp;

beforeAll(async () => {
  scaffolded = await BareApp.make({
    [MODEL]: `import { Workflow } from 'purlin';

@Workflow('status', {
  transitions: {
    close: { from: 'open', to: 'closed' },
  },
})
export class Claim {
  id!: number;
  name!: string;
  status: 'open' | 'closed' = 'open';
}
`,
    'areas/desk/models/note.ts': 'export class Note { id!: number; text!: string; }',
  });
  await scaffolded.does('scaffold Claim');
}, 120_000);

afterAll(() => BareApp.removeAll());

const addTransition = (app: BareApp, name: string) =>
  app.edit(MODEL, '    close:', `    ${name}: { from: 'closed', to: 'open' },\n    close:`);

describe('generate action', () => {
  it('is kept, with the work in it, when a transition is merged in', async () => {
    const app = scaffolded.copy();
    app.edit(CONTROLLER, "'The claim is now closed.'", "'Closed, thank you.'");
    await app.does('generate action Claim send to:email');
    app.edit(CONTROLLER, TODO, 'console.log(form.value.to);');
    expect(await app.does('scaffold Claim')).toContain('Nothing to change.');

    addTransition(app, 'takeUp');
    await app.does('scaffold Claim');

    expect(app.read(CONTROLLER)).toMatch(
      /async takeUp\(.*async close\(.*Closed, thank you.* send\(.*console\.log/s,
    );
    expect(app.read(DETAILS)).toMatch(/class="actions">.*"confirmTakeUp".*"confirmClose".*"confirmSend"/s);
  });

  it('writes nothing in a dry run, and is destroyed without a trace', async () => {
    const app = scaffolded.copy();
    const before = app.snapshot();

    expect(await app.does('generate action Claim send to:email --dry-run')).toContain("+  @Post(':id/send')");
    expect(app.snapshot()).toEqual(before);

    await app.does('generate action Claim send to:email');
    await app.does('destroy action Claim send');
    expect(app.snapshot()).toEqual(before);
  });

  it('takes edited work away only by force, and goes with its model', async () => {
    const app = scaffolded.copy();
    await app.does('generate action Claim send');
    await app.does('generate action Claim remind');
    app.edit(CONTROLLER, TODO, 'console.log(form.original);');

    expect(await app.refuses('destroy action Claim remind')).toContain('You edited remind');
    expect(await app.does('destroy action Claim remind --force')).toContain('yours is kept in');
    expect(app.read(CONTROLLER)).not.toMatch(/remind|console/i);
    expect(app.read(CONTROLLER)).toContain("@Post(':id/send')");

    await app.does('destroy Claim');
    expect(
      Object.keys(app.snapshot()).filter(
        (path) => /claims/.test(path) && !/^\.purlin\/(backups|tables)/.test(path),
      ),
    ).toEqual([]);
  });

  it('refuses a name that is taken, a field that does not fit, and a model without pages', async () => {
    const app = scaffolded.copy();
    app.edit(CONTROLLER, "  @Get('new')", "  @Get(':id/print')\n  paper() {}\n\n  @Get('new')");

    for (const name of ['edit', 'close', 'print', 'paper'])
      expect(await app.refuses(`generate action Claim ${name}`)).toContain(`The name "${name}" is taken`);
    expect(await app.refuses('generate action Claim send code:string:unique')).toContain('has no table');
    expect(await app.refuses('generate action Note send')).toContain('Run: purlin scaffold Note');
    await app.does('generate action Claim send');
    addTransition(app, 'send');
    expect(await app.refuses('scaffold Claim')).toContain('The transition "send" needs the page /:id/send');
  });
});

import { jest } from '@jest/globals';
import { Controller, Get } from '@nestjs/common';
import {
  Area,
  CurrentTempData,
  FromQuery,
  json,
  redirect,
  SessionState,
  SessionStateBehavior,
  TempData,
  view,
} from 'purlin';
import { serve } from '../support/site.js';

let work: (temp: TempData) => unknown;
afterEach(() => void jest.restoreAllMocks());

@Controller()
class TempController {
  @Get() index(@CurrentTempData() temp: TempData) {
    return json({ value: work(temp) });
  }
  @SessionState(SessionStateBehavior.Disabled) @Get('disabled') disabled(@CurrentTempData() temp: TempData) {
    return this.index(temp);
  }

  @Get('redirect')
  redirect(@CurrentTempData() temp: TempData) {
    work(temp);
    return redirect('/temp');
  }

  @Get('onward') onward() {
    return redirect('/temp/page');
  }
  @Get('page') page() {
    return view();
  }
  @Get('saved') saved(@FromQuery('to') to: string) {
    return redirect(to).notice('Saved <it>.');
  }
}

@Area({ name: 'temp', controllers: [TempController] })
class TempArea {}

const files = { 'views/shared/page.njk': '<i>{{ tempData.get("a") }}</i>' };
const set = (temp: TempData) => temp.set('a', 1);
const get = (temp: TempData) => temp.get('A');

describe.each(['cookie', 'session'] as const)('TempData in the %s', (tempData) => {
  const site = serve({ imports: [TempArea], options: { session: { tempData } }, files });
  let visitor = site.visitor();
  beforeEach(() => void (visitor = site.visitor()));

  async function request(steps: typeof work, path = '/temp', headers = {}) {
    work = steps;
    return (await visitor.get(path, headers)).json.value;
  }

  async function survives(steps: typeof work) {
    await request(set);
    await request(steps);
    return (await request(get)) !== undefined;
  }

  test('T1 is saved after the view has run, and after an exception', async () => {
    await request((temp) => {
      set(temp);
      throw new Error('Broken');
    });
    expect(await visitor.text('/temp/page')).toContain('<i>1</i>');
    expect(await visitor.text('/temp/page')).toContain('<i></i>');
    expect(visitor.cookies.size).toBe(0);
  });

  test('T2 stays until a request reads it, as often as that one likes', async () => {
    for (const steps of [set, () => 0, () => 0]) await request(steps);
    expect(await request((temp) => [get(temp), get(temp)])).toEqual([1, 1]);
    expect(await request(get)).toBeUndefined();
  });

  test('T3 counts get and enumeration as reading, but not peek, has and keys', async () => {
    expect([await survives(get), await survives((temp) => [...temp])]).toEqual([false, false]);
    await request(set);
    expect(await request((temp) => [temp.peek('A'), temp.has('A'), temp.keys()])).toEqual([1, true, ['a']]);
    expect(await request(get)).toBe(1);
  });

  test('T4 is saved for one more read by keep, before or after, and by a new write', async () => {
    expect(await survives((temp) => [temp.keep('A'), get(temp)])).toBe(true);
    expect(await survives((temp) => [get(temp), temp.keep('a')])).toBe(true);
    expect(await survives((temp) => [get(temp), set(temp)])).toBe(true);
    expect(await survives((temp) => [temp.keep(), get(temp), temp.set('b', 2), temp.get('b')])).toBe(true);
    expect(await request((temp) => temp.keys())).toEqual([]);
  });

  test('T5 is kept by a redirect, and by nothing else', async () => {
    await request(set, '/temp/redirect');
    await request(get, '/temp/redirect');
    expect(await request(get)).toBe(1);
    await request((temp) => [set(temp), get(temp)]);
    expect(await request(get)).toBeUndefined();
  });

  test('T6 needs the session only if it is kept there', async () => {
    await request(set, '/temp/disabled');
    if (tempData === 'cookie') expect(await request(get, '/temp/disabled')).toBe(1);
    else expect(site.lastError).toContain('the session, which is disabled here');
  });

  test('T6 is not used up by a script, and does not surface five minutes later', async () => {
    await request(set);
    await request(get, '/temp', { 'sec-fetch-dest': 'empty' });
    expect(await request((temp) => temp.peek('a'))).toBe(1);
    jest.spyOn(Date, 'now').mockReturnValue(Date.now() + 301_000);
    expect(await request(get)).toBeUndefined();
  });

  test('ignores a cookie that was changed', async () => {
    await request(set);
    const forged = Buffer.from(JSON.stringify([['a', '2', Date.now() * 2]])).toString('base64url');
    visitor.cookies.set('purlin.temp', `${forged}.${visitor.cookies.get('purlin.temp')?.split('.')[1]}`);
    expect(await request(get)).toBeUndefined();
  });

  test('holds a large value, or says that it cannot', async () => {
    await request((temp) => temp.set('a', 'x'.repeat(5000)));
    if (tempData === 'cookie') expect(site.lastError).toContain('too large for a cookie');
    else expect(await request(get)).toHaveLength(5000);
  });
});

describe('a notice', () => {
  const site = serve({ imports: [TempArea], files });

  test('T6 shows once, escaped, and only on the page that the redirect led to', async () => {
    const visitor = site.visitor();
    await visitor.get('/temp/saved?to=/temp/page%3Fx=1');
    expect(await visitor.text('/elsewhere')).not.toContain('Saved');
    await visitor.get('/temp/page', { 'sec-purpose': 'prefetch' });
    expect(await visitor.text('/temp/page?x=1')).toContain('Saved &lt;it&gt;.');
    expect(await visitor.text('/temp/page?x=1')).not.toContain('Saved');
  });

  test('follows a relative redirect, and a second one', async () => {
    const visitor = site.visitor();
    await visitor.get('/temp/saved?to=page');
    expect(await visitor.text('/temp/page')).toContain('Saved');

    await visitor.get('/temp/saved?to=/temp/onward');
    await visitor.get('/temp/onward');
    expect(await visitor.text('/temp/page')).toContain('Saved');
  });
});

// How to walk the routes of transitions, and of restoring.
import type { Kind, Visit } from './kinds.js';
import { FORGED } from './models.js';
import { STEM, type Values } from './records.js';

/** For each step, the API's request that makes a new record ready for it. */
const PREPARATIONS: Record<string, [method: string, rest: string] | undefined> = {
  send: undefined,
  approve: ['POST', '/send'],
  recall: ['POST', '/send'],
  restore: ['DELETE', ''],
};

export const STEP_NAMES = new RegExp(`/(${Object.keys(PREPARATIONS).join('|')})(?=(-selected)?$)`);

const ANSWERS = { reason: 'A mistake', verdict: FORGED };
const FOREIGN_KEYS = [2, 4, 6];

const at = (path: string, key: number) => path.replace(':id', String(key));

/** The key of a new record that the step is possible for, if the viewer can make one. */
async function readyRecord({ walk, path, model }: Visit): Promise<number> {
  if (walk.effort === 0) return walk.one([1, 3, 5]);
  const { id = 1 } = (await walk.api('POST', '/trade/api/bills', model.fresh(walk.next()))).json;
  const [method, rest] = PREPARATIONS[STEP_NAMES.exec(path)![1]] ?? [];
  if (method) await walk.api(method, `/trade/api/bills/${id}${rest}`);
  return id;
}

/** Whether these are in the right state differs between the worlds. */
const foreignKeys = ({ walk }: Visit) => (walk.effort > 0 ? FOREIGN_KEYS : [walk.one(FOREIGN_KEYS)]);

/** Only one step asks for anything. */
function guessedAnswers({ walk, path }: Visit, ...more: Values[]): Values[] {
  return path.includes('recall') ? walk.some([{ substitute: 2 }, { substitute: 4 }, ...more]) : [];
}

const step = (visit: Kind['visit']): Kind => ({ phase: 'step', visit });

const question: Kind = {
  phase: 'read',
  async visit({ walk, path, model }) {
    for (const key of walk.effort > 0 ? model.keys : [walk.one(model.keys)]) await walk.get(at(path, key));
  },
};

const confirm = step(async (visit) => {
  const { walk, path } = visit;
  for (const key of foreignKeys(visit)) await walk.post(at(path, key), ANSWERS);
  const own = at(path, await readyRecord(visit));
  const sideRequests = [{ _react: 'reason' }, { _lookup: 'substitute', '_find.substitute': STEM }];
  for (const guess of guessedAnswers(visit, ...sideRequests, { _refresh: '1' }, { _version: 'old' }))
    await walk.post(own, { ...ANSWERS, ...guess });
  await walk.post(own, ANSWERS, await walk.get(own));
});

const confirmSelected = step(async (visit) => {
  const { walk, path, model } = visit;
  await walk.post(path, { keys: FOREIGN_KEYS, _versions: 'made up', ...ANSWERS });
  for (const keys of [...walk.some([model.keys]), [await readyRecord(visit)]]) {
    const asking = await walk.post(path, { keys });
    if (!asking.text.includes('_versions')) continue;
    for (const guess of [...guessedAnswers(visit), {}])
      await walk.post(path, { ...ANSWERS, ...guess }, asking);
  }
});

const apiConfirm = step(async (visit) => {
  const { walk, path } = visit;
  const answers = path.includes('recall') ? { reason: ANSWERS.reason } : {};
  for (const key of foreignKeys(visit))
    await walk.api('POST', at(path, key), answers, { 'if-match': '"old"' });
  const own = at(path, await readyRecord(visit));
  for (const guess of [...guessedAnswers(visit, ANSWERS), {}])
    await walk.api('POST', own, { ...answers, ...guess });
});

export const STEPS_OF_PAGES: Record<string, Kind> = {
  'GET /:id/:step': question,
  'POST /:id/:step': confirm,
  'POST /:step-selected': confirmSelected,
};

export const STEPS_OF_API: Record<string, Kind> = { 'POST /:id/:step': apiConfirm };

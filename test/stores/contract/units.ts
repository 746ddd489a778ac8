import { actAs, currentActor } from 'purlin';
import { userOf } from 'purlin/testing';
import { Hall } from '../app/models.js';
import { problemsOf, type EmptyStore, type TestStore } from '../stores.js';

export function unitsContract(emptyStore: EmptyStore) {
  let store: TestStore;
  const add = (name: string) => store.of(Hall).add({ name });
  const names = async () => (await store.of(Hall).page()).items.map(({ name }) => name);
  const fail = () => Promise.reject(new Error('Stop.'));

  beforeEach(async () => {
    store = await emptyStore();
  });

  it('stores all of a unit or none, and goes on after a refusal or an inner failure', async () => {
    const { unitOfWork } = store;
    await expect(unitOfWork.run(() => add('Lost').then(fail))).rejects.toThrow('Stop.');

    await unitOfWork.run(async () => {
      await add('First');
      expect(await problemsOf(add('First'))).toMatchObject([{ field: 'name' }]);
      await expect(unitOfWork.run(() => add('Inner').then(fail))).rejects.toThrow('Stop.');
      await add('Last');
    });

    expect(await names()).toEqual(['First', 'Last']);
  });

  it('shows its writes to nobody else until it commits', async () => {
    let [written, finish] = [() => {}, () => {}];
    const isWritten = new Promise<void>((resolve) => (written = resolve));
    const unit = store.unitOfWork.run(async () => {
      await add('Early');
      await new Promise<void>((resolve) => ((finish = resolve), written()));
    });
    await isWritten;

    expect(await names()).toEqual([]);
    finish();
    await unit;
    expect(await names()).toEqual(['Early']);
  });

  it('runs a task after the commit, as whoever asked for it, and never for what was undone', async () => {
    const { unitOfWork } = store;
    const done: unknown[] = [];
    const note = (word: string) =>
      unitOfWork.afterCommit(async () => done.push([word, currentActor().user?.name, await names()]));

    await unitOfWork.run(async () => {
      await actAs({ user: userOf({ name: 'clerk' }) }, async () => note('kept'));
      await unitOfWork.run(async () => (note('undone'), fail())).catch(() => {});
      await add('Hall');
      expect(done).toEqual([]);
    });
    await unitOfWork.run(async () => (note('lost'), fail())).catch(() => {});

    expect(done).toEqual([['kept', 'clerk', ['Hall']]]);
  });
}

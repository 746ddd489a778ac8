import { Paper } from '../files/app/areas/office/models.js';
import { PapersController } from '../files/app/areas/office/controllers.js';
import { office } from '../files/office.js';

describe('A post straight to an action', () => {
  const { app, ada } = office('sqlite');
  const create = () =>
    app.factory(Paper).create({ owner: 'Ada', cover: { note: 'Blue' }, scan: Buffer.from('scan') });

  it('clears a file and an embedded value with null', async () => {
    const paper = await create();

    expect(await ada.post(PapersController, 'update', paper, { scan: null, cover: null })).toHaveStatus(303);

    expect(await app.reload(paper)).toMatchObject({ scan: null, cover: null });
  });

  it('keeps the stored rows that it is given, and adds those without a key', async () => {
    const paper = await create();
    const kept = paper.sheets[1];

    await ada.post(PapersController, 'update', paper, { sheets: [kept, { caption: 'New' }] });

    expect((await app.reload(paper))!.sheets).toMatchObject([
      { id: kept.id, caption: kept.caption },
      { id: kept.id + 1, caption: 'New' },
    ]);
  });
});

import { readFile } from 'node:fs/promises';
import { buffer } from 'node:stream/consumers';
import { NotFoundException } from '@nestjs/common';
import { DataSource } from 'typeorm';
import type { RouteContext } from '../context/route-context.js';
import { FileSweeper } from '../files/file-sweeper.js';
import { Files } from '../files/files.js';
import { Signer } from '../http/signer.js';
import { StoredFile } from '../model/stored-file.js';
import { UnitOfWork } from '../records/unit-of-work.js';
import { t } from '../support/translate.js';
import { CsvRefusal } from './problem.js';

/** The file of an import: just uploaded, or kept from a preview or for a job. */
export class ImportFile {
  static async of(context: RouteContext, mostBytes: number): Promise<ImportFile> {
    const posted = context.state.uploads.first('file');
    if (posted && posted.size > mostBytes) {
      const size = inMegabytes(mostBytes);
      throw new CsvRefusal(
        t('The file is larger than {size} MB. Split it, and import each part.', { size }),
        undefined,
        413,
      );
    }
    if (posted) return new ImportFile(context, posted.name, await readFile(posted.path));

    const token = context.state.body.first('kept');
    const kept = context.get(Signer).unseal<[id: string, name: string]>(purposeIn(context), token);
    if (!kept) throw new CsvRefusal(t('Choose a file to import.'));
    return ImportFile.stored(context, { id: kept[0], name: kept[1] });
  }

  static async stored(
    context: RouteContext,
    { id, name }: { id: string; name: string },
  ): Promise<ImportFile> {
    try {
      const content = await context.get(Files).read(new StoredFile(id, name, 'text/csv', 0));
      return new ImportFile(context, name, await buffer(content), id);
    } catch (error) {
      throw error instanceof NotFoundException ? gone() : error;
    }
  }

  private constructor(
    private readonly context: RouteContext,
    readonly name: string,
    readonly bytes: Buffer,
    private id?: string,
  ) {}

  /** Keeps it for a day, where every instance can read it. `form` has the values by which a page offers it again. */
  async keep(): Promise<{ id: string; form: { kept: string; name: string } }> {
    const { context, name } = this;
    const id = (this.id ??= (await context.get(Files).add(this)).id);
    return { id, form: { kept: context.get(Signer).seal(purposeIn(context), [id, name]), name } };
  }

  /** Runs `save` in a transaction that also uses the kept file up, so that two imports of it cannot both succeed. */
  spend(save: () => Promise<void>): Promise<void> {
    const { context, id } = this;
    return UnitOfWork.forApp(context.get(DataSource)).run(async () => {
      if (id) {
        const { ledger } = context.get(Files);
        if (!(await ledger.hold(id))) throw gone();
        await ledger.letGo(id);
        await ledger.condemn(id);
      }
      await save();
    });
  }

  /** Never fails: what it leaves is swept later. */
  async discard(): Promise<void> {
    if (this.id) await this.context.get(FileSweeper).discard([this.id]);
  }
}

export function inMegabytes(bytes: number): number {
  return Number((bytes / 1024 ** 2).toPrecision(3));
}

/** This user, on this controller's pages. */
export function ownerIn({ user, action, routeValues }: RouteContext): string {
  return JSON.stringify([user?.id, action.area?.name, action.controllerName, routeValues]);
}

function purposeIn(context: RouteContext): string {
  return `csv-file/1 ${ownerIn(context)}`;
}

function gone(): CsvRefusal {
  return new CsvRefusal(t('That file has been imported already, or is no longer kept. Choose it again.'));
}

import { readFile } from 'node:fs/promises';
import { buffer } from 'node:stream/consumers';
import { NotFoundException } from '@nestjs/common';
import type { ActionContext } from '../context/action-context.js';
import { FileSweeper } from '../files/file-sweeper.js';
import { Files } from '../files/files.js';
import { Signer } from '../http/signer.js';
import { StoredFile } from '../model/stored-file.js';
import { t } from '../support/translate.js';
import { CsvRefusal } from './problem.js';

/** The file of an import: just uploaded, or kept from a preview so that it need not be chosen again. */
export class ImportFile {
  static async of(context: ActionContext, mostBytes: number): Promise<ImportFile> {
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
    const [id, name] = kept;
    try {
      const content = await context.get(Files).read(new StoredFile(id, name, 'text/csv', 0));
      return new ImportFile(context, name, await buffer(content), id);
    } catch (error) {
      if (!(error instanceof NotFoundException)) throw error;
      throw new CsvRefusal(t('That file has been imported already, or is no longer kept. Choose it again.'));
    }
  }

  private constructor(
    private readonly context: ActionContext,
    readonly name: string,
    readonly bytes: Buffer,
    private id?: string,
  ) {}

  /** Keeps it for a day. Gives the value of the form's `kept` field. */
  async keep(): Promise<string> {
    this.id ??= (await this.context.get(Files).add(this)).id;
    return this.context.get(Signer).seal(purposeIn(this.context), [this.id, this.name]);
  }

  /** So that going back to the preview cannot import it twice. */
  async discard(): Promise<void> {
    if (this.id) await this.context.get(FileSweeper).discard([this.id]);
  }
}

export function inMegabytes(bytes: number): number {
  return Number((bytes / 1024 ** 2).toPrecision(3));
}

/** This user, on this controller's pages. */
export function ownerIn({ user, action, routeValues }: ActionContext): string {
  return JSON.stringify([user?.id, action.area?.name, action.controllerName, routeValues]);
}

function purposeIn(context: ActionContext): string {
  return `csv-file/1 ${ownerIn(context)}`;
}

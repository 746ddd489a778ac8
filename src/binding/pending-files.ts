import type { RequestState } from '../context/request-state.js';
import { StorageOutage } from '../files/file-storage.js';
import { Files } from '../files/files.js';
import { Signer } from '../http/signer.js';
import type { PostedFile } from '../http/uploads.js';
import { StoredFile } from '../model/stored-file.js';
import type { Slot } from './binding.js';

const SCRIPTS_QUESTIONS = ['_validate', '_react', '_lookup'];

/** A file that is stored but not yet saved with a record, and the text by which its form gets it back. */
export interface PendingFile {
  file: StoredFile;
  reference: string;
}

/** A browser cannot be handed a file back, so a form that returns with errors carries a signed reference to it. */
export class PendingFiles {
  private outage?: StorageOutage;

  constructor(private readonly state: RequestState) {}

  get files(): Files {
    return this.state.services.get(Files);
  }

  /** None while a script only asks about the form, as it will send the files again. */
  postedFor({ name }: Slot): PostedFile | undefined {
    const { body, uploads } = this.state;
    return SCRIPTS_QUESTIONS.some((question) => body.get(question)) ? undefined : uploads.first(name);
  }

  /** Gives the outage when the storage is away, which the form's other files then do not wait to find out. */
  async keep(slot: Slot, posted: PostedFile): Promise<PendingFile | StorageOutage> {
    if (this.outage) return this.outage;
    try {
      const file = await this.files.add(posted);
      return { file, reference: this.signer.seal(this.purposeOf(slot), StoredFile.toColumn(file)) };
    } catch (error) {
      if (!(error instanceof StorageOutage)) throw error;
      return (this.outage = error);
    }
  }

  async find(slot: Slot, reference: string): Promise<PendingFile | undefined> {
    const column = this.signer.unseal<string>(this.purposeOf(slot), reference);
    const file = column === undefined ? undefined : StoredFile.fromColumn(column);
    return file && (await this.files.ledger.has(file.id)) ? { file, reference } : undefined;
  }

  private get signer(): Signer {
    return this.state.services.get(Signer);
  }

  /** Good for this user, and for the field whose limits the file has met. */
  private purposeOf({ holder, property }: Slot): string {
    return JSON.stringify(['pending-file/1', holder.type.name, property, String(this.state.user?.id ?? '')]);
  }
}

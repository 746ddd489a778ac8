import { Logger } from '@nestjs/common';

/** For work that nobody waits for. Its failure is logged, where an unhandled rejection would end the process. */
export function inBackground(work: Promise<unknown>): void {
  work.catch((error: unknown) => new Logger('Purlin').error(error));
}

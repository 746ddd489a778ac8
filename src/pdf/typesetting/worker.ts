import { parentPort } from 'node:worker_threads';
import { messageOf, PurlinError } from '../../support/errors.js';
import type { Answer, Manuscript } from './protocol.js';
import { typeset } from './typeset.js';

const answer = (value: Answer): void => parentPort?.postMessage(value);

parentPort?.on('message', (manuscript: Manuscript) => {
  typeset(manuscript).then(answer, (error: unknown) =>
    answer({
      failure: messageOf(error),
      stack: (error as Error | undefined)?.stack,
      isMistake: error instanceof PurlinError,
    }),
  );
});

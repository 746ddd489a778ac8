/** What environment.js shares among the test files of one of Jest's workers. */
export const worker = (globalThis as unknown as { purlinTestWorker: Worker }).purlinTestWorker;

interface Worker {
  /** Whether each need of needs.ts is met. */
  needs: Map<string, boolean>;
  runInResident(command: { args: string[]; cwd: string; env: NodeJS.ProcessEnv }): {
    status: number | null;
    output: string;
  };
}

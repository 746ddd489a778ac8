import { setTimeout as sleep } from 'node:timers/promises';

export const HEAP_FLAGS = ['--expose-gc', '--import', new URL('./live-heap.js', import.meta.url).href];

/** In MB, of a server that was started with those flags, once its garbage is collected. */
export async function liveHeapOf(server) {
  const heaps = () => server.readLog().match(/(?<=^Live heap: ).*$/gm) ?? [];
  const before = heaps().length;
  process.kill(server.pid, 'SIGUSR2');
  while (heaps().length === before) await sleep(200);
  return Number(heaps().at(-1));
}

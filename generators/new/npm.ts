import { spawnSync, type SpawnSyncOptions } from 'node:child_process';

/** Runs npm. Keep `args` to fixed words: on Windows they pass through a shell. */
export function npm(args: string[], options: SpawnSyncOptions): { ok: boolean; errors: string } {
  const result = spawnSync('npm', args, { ...options, shell: process.platform === 'win32' });
  return { ok: result.status === 0, errors: result.error?.message ?? String(result.stderr ?? '') };
}

import { existsSync, mkdirSync, mkdtempSync, realpathSync, renameSync, rmSync } from 'node:fs';
import { tmpdir, userInfo } from 'node:os';
import { join } from 'node:path';

/** A folder that is costly to fill, kept between runs. The name must say all that its content depends on. */
export function cachedFolder(name: string, fill: (folder: string) => void): string {
  const cache = join(realpathSync(tmpdir()), `purlin-cache-${userInfo().username}`);
  const kept = join(cache, name);
  if (existsSync(kept)) return kept;

  mkdirSync(cache, { recursive: true });
  const work = mkdtempSync(`${kept}-`);
  try {
    fill(work);
    // Another run may have been quicker.
    if (!existsSync(kept)) renameSync(work, kept);
  } finally {
    rmSync(work, { recursive: true, force: true });
  }
  return kept;
}

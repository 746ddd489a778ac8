import { spawnSync } from 'node:child_process';
import { resolve } from 'node:path';

/** The commit of each release. An app that any of them made must keep working. */
export const releases = ['936022b8809ee62f30812f8e1d7c506ca903ac39'];

export const checkout = resolve(import.meta.dirname, '../..');

/** A shallow clone or an unpacked archive has none. */
export function hasReleases(): boolean {
  return releases.every(
    (commit) => spawnSync('git', ['cat-file', '-e', `${commit}^{tree}`], { cwd: checkout }).status === 0,
  );
}

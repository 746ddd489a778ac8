import { readFileSync } from 'node:fs';

const manifest = JSON.parse(readFileSync(new URL('../../package.json', import.meta.url), 'utf8'));

export type Versions = Record<string, string>;

/** The oldest version that a range such as `^1.2.3` admits. */
export function floorOf(range: string): string {
  const floor = /^\^(\d+\.\d+\.\d+)$/.exec(range.trim())?.[1];
  if (!floor) throw new Error(`Write the range "${range}" as ^x.y.z, so that its floor can be tested.`);
  return floor;
}

/** For each peer, the floor of each alternative in its range. */
export const floors: Record<string, string[]> = Object.fromEntries(
  Object.entries(manifest.peerDependencies as Versions).map(([name, range]) => [
    name,
    range.split('||').map(floorOf),
  ]),
);

/** Every peer, at the floor of its first (0) or last (-1) alternative, with one of SQLite's two drivers. */
export function stackOfFloors(alternative: 0 | -1, driver: string): Versions {
  const names = Object.keys(floors).filter((name) => name === driver || !name.endsWith('sqlite3'));
  return Object.fromEntries(names.map((name) => [name, floors[name].at(alternative)!]));
}

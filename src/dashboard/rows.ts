import type { Tile } from './tile.js';

/** Small tiles that follow each other share a row, and so do larger ones. Side by side, the small would be stretched. */
export function inRows<Item extends { tile: Tile }>(items: readonly Item[]): Item[][] {
  const isSmall = (item: Item): boolean => item.tile.size === 'small';
  const rows: Item[][] = [];
  for (const [index, item] of items.entries()) {
    if (index === 0 || isSmall(item) !== isSmall(items[index - 1])) rows.push([]);
    rows[rows.length - 1].push(item);
  }
  return rows;
}

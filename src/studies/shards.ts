/** Part `index` of `count`, from 1. It takes every count-th item, so that all shards are about equally hard. */
export interface Shard {
  index: number;
  count: number;
}

export const WHOLE: Shard = { index: 1, count: 1 };

export function inShard(item: number, { index, count }: Shard): boolean {
  return item % count === index - 1;
}

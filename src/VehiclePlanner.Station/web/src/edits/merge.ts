// Carries one operator's edits over to a list that somebody else may have changed meanwhile.

export interface Named {
  id: string;
}

/** By content, whatever the order of the keys. */
export function isSame(a: unknown, b: unknown): boolean {
  if (typeof a !== "object" || typeof b !== "object" || a === null || b === null) return a === b;
  const first = a as Record<string, unknown>;
  const second = b as Record<string, unknown>;
  return Object.keys({ ...first, ...second }).every((key) => isSame(first[key], second[key]));
}

export const find = <T extends Named>(items: readonly T[], id: string | null): T | undefined =>
  items.find((item) => item.id === id);

/** Such as "zone-3". */
export function freeId(stem: string, taken: readonly Named[]): string {
  let number = 1;
  while (find(taken, `${stem}-${number}`)) number++;
  return `${stem}-${number}`;
}

/** `mine` and `theirs` both began as `base`. Where both changed one field, mine wins. */
export function merge<T extends Named>(base: readonly T[], mine: readonly T[], theirs: readonly T[]): T[] {
  const merged: T[] = [];
  for (const item of theirs) {
    const before = find(base, item.id);
    const edited = find(mine, item.id);
    if (!before) merged.push(item);
    else if (edited) merged.push({ ...item, ...changesOf(before, edited) });
  }

  for (const item of mine) {
    const before = find(base, item.id);
    const other = find(theirs, item.id);
    if (!other && !isSame(before, item)) merged.push(item);

    // Two things that were added under one name are both kept.
    const isClash = !before && other && !isSame(other, item);
    if (isClash) merged.push({ ...item, id: freeId(item.id, [...merged, ...mine]) });
  }
  return merged;
}

function changesOf<T extends Named>(before: T, after: T): Partial<T> {
  const changed = Object.entries(after).filter(([key, value]) => !isSame(value, before[key as keyof T]));
  return Object.fromEntries(changed) as Partial<T>;
}

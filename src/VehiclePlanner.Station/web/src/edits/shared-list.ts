import { request } from "../commands";
import { find, isSame, merge, type Named } from "./merge";

/** A list as the vehicle holds it. */
export interface Revision<T> {
  revision: number;
  items: readonly T[];
}

/**
 * A list that the vehicle keeps and any station may replace, such as the threats. Each edit is sent at once, with the
 * revision that it was made on. One that is refused stays here until the operator applies it again or discards it.
 */
export class SharedList<T extends Named> {
  /** With the operator's edits. */
  items: readonly T[] = [];
  /** Why those edits are not in force. Null if there are none, or they are on their way. */
  refusal: string | null = null;

  private base: Revision<T> = { revision: 0, items: [] };
  private newest = this.base;
  private isSending = false;
  private readonly watchers: (() => void)[] = [];

  /** `fieldsOf` gives those of the command that replaces the list. */
  constructor(
    readonly noun: string,
    private readonly commandType: string,
    private readonly fieldsOf: (items: readonly T[], baseRevision: number) => object,
  ) {}

  watch(redraw: () => void): void {
    this.watchers.push(redraw);
    redraw();
  }

  receive(newest: Revision<T>): void {
    this.newest = newest;
    if (this.isSending) return;
    this.catchUp();
    this.notify();
  }

  add(title: string, item: T): void {
    this.edit(title, [...this.items, item]);
  }

  change(title: string, id: string, changes: Partial<T>): void {
    this.edit(title, this.items.map((item) => (item.id === id ? { ...item, ...changes } : item)));
  }

  remove(title: string, id: string): void {
    this.edit(title, this.items.filter((item) => item.id !== id));
  }

  discard(): void {
    this.items = this.base.items;
    this.refusal = null;
    this.notify();
  }

  /** Whether an item is as it is only because of an edit that was refused. */
  isUnapplied(item: T): boolean {
    return this.refusal !== null && !isSame(item, find(this.base.items, item.id));
  }

  /** What the vehicle still goes by, though a refused edit changed or deleted it. */
  stillInForce(): T[] {
    if (this.refusal === null) return [];
    return this.base.items.filter((item) => !isSame(item, find(this.items, item.id)));
  }

  /** Sends the list as it stands. Edits made before the reply comes follow in one further command. */
  async apply(title: string): Promise<void> {
    if (this.isSending) return;
    this.isSending = true;
    this.refusal = null;
    this.notify();
    const refusal = await this.sendAll(title);
    this.isSending = false;
    this.refusal = refusal;

    // A reply may overtake the list that it made.
    if (refusal !== null || this.newest.revision >= this.base.revision) this.catchUp();
    this.notify();
  }

  private edit(title: string, items: T[]): void {
    this.items = items;
    if (this.isSending) this.notify();
    else void this.apply(title);
  }

  /** Resolves to why it was refused, or to null. */
  private async sendAll(title: string): Promise<string | null> {
    let sent: readonly T[];
    do {
      sent = this.items;
      const baseRevision = this.base.revision;
      const failure = await request(title, this.commandType, this.fieldsOf(sent, baseRevision));
      if (failure?.reason === "stalePlan") return "Somebody else changed them first.";
      if (failure) return failure.words;
      this.base = { revision: baseRevision + 1, items: sent };
    } while (sent !== this.items);
    return null;
  }

  private catchUp(): void {
    this.items = merge(this.base.items, this.items, this.newest.items);
    this.base = this.newest;
    if (isSame(this.items, this.base.items)) this.refusal = null;
  }

  private notify(): void {
    for (const redraw of this.watchers) redraw();
  }
}

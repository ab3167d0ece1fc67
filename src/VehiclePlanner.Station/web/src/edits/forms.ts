// A form for each item of a shared list. Forms are updated in place, so news never wipes what is being typed.

import { showOutcome } from "../commands";
import { make } from "../dom";
import { parseNumber } from "../words";
import { find, type Named } from "./merge";
import type { SharedList } from "./shared-list";

export interface NumberField<T> {
  name: string;
  label: string;
  help?: string;
  /** What an empty field means. Without it, the field must hold a number. */
  whenEmpty?: string;
  read: (item: T) => number | null;
  write: (value: number | null, item: T) => Partial<T>;
}

export class ItemForm<T extends Named> {
  readonly element = make("form", { onsubmit: () => false, autocomplete: "off" });
  private readonly parts: ((item: T) => void)[] = [];

  /** `noun` is for the titles of its commands. */
  constructor(
    private readonly list: SharedList<T>,
    private readonly noun: string,
    public item: T,
  ) {}

  /** Adds something to do whenever the item changes. */
  onRefresh(part: (item: T) => void): void {
    this.parts.push(part);
  }

  /** Working in a form picks its item, also under a new name. */
  onPick(pick: (id: string) => void): void {
    this.element.addEventListener("focusin", () => pick(this.item.id));
    this.element.addEventListener("change", () => pick(this.item.id));
  }

  refresh(item: T): void {
    this.item = item;
    this.element.classList.toggle("unapplied", this.list.isUnapplied(item));
    for (const part of this.parts) part(item);
  }

  change(changes: Partial<T>): void {
    const id = this.item.id;
    this.item = { ...this.item, ...changes };
    this.list.change(`Change ${this.noun}`, id, changes);
  }

  nameField(): HTMLInputElement {
    const field = this.textField("id", (item) => item.id, (text) => {
      const id = text.trim();
      if (id === "" || (id !== this.item.id && find(this.list.items, id))) {
        return `Each ${this.noun} needs a name of its own.`;
      }
      this.change({ id } as Partial<T>);
      return null;
    });
    field.ariaLabel = "Name";
    return field;
  }

  numberField({ name, label, help, whenEmpty, read, write }: NumberField<T>): HTMLLabelElement {
    const field = this.textField(name, (item) => String(read(item) ?? ""), (text) => {
      const isEmpty = whenEmpty !== undefined && text.trim() === "";
      const value = isEmpty ? null : parseNumber(text.replace("°", ""));
      if (Number.isNaN(value)) return `${label} must be a number with a decimal point.`;
      this.change(write(value, this.item));
      return null;
    });
    field.placeholder = whenEmpty ?? "";
    return make("label", { title: help ?? "" }, label, field);
  }

  deleteButton(): HTMLButtonElement {
    const onclick = (): void => this.list.remove(`Delete ${this.noun}`, this.item.id);
    return make("button", { type: "button", onclick }, "Delete");
  }

  /** `commit` returns what is wrong with the text, or null. */
  private textField(name: string, read: (item: T) => string, commit: (text: string) => string | null) {
    const field = make("input", { name });
    let isBeingTyped = false;
    field.oninput = () => {
      isBeingTyped = true;
    };
    field.onblur = () => {
      isBeingTyped = false;
    };
    field.onchange = () => {
      isBeingTyped = false;
      const fault = commit(field.value);
      field.ariaInvalid = String(fault !== null);
      if (fault !== null) showOutcome(fault);
    };
    this.onRefresh((item) => {
      if (isBeingTyped) return;
      field.value = read(item);
      field.ariaInvalid = "false";
    });
    return field;
  }
}

interface FormList<T extends Named> {
  list: SharedList<T>;
  parent: HTMLElement;
  noun: string;
  /** What to say when there are no items. */
  whenEmpty: string;
  build: (form: ItemForm<T>) => void;
}

/** Returns a way to mark the form of one item, or of none. */
export function showForms<T extends Named>(settings: FormList<T>): (id: string | null) => void {
  const { list, parent, noun, whenEmpty, build } = settings;
  const none = make("p", { className: "muted" }, whenEmpty);
  let forms: ItemForm<T>[] = [];

  function formOf(item: T): ItemForm<T> {
    let form = forms.find((known) => known.item.id === item.id);
    if (!form) {
      form = new ItemForm(list, noun, item);
      build(form);
    }
    form.refresh(item);
    return form;
  }

  list.watch(() => {
    forms = list.items.map(formOf);
    arrange(parent, forms.length > 0 ? forms.map((form) => form.element) : [none]);
  });
  return (id) => {
    for (const form of forms) form.element.classList.toggle("picked", form.item.id === id);
  };
}

/** Moves only what it must, since an element that is moved loses the focus. */
function arrange(parent: HTMLElement, children: Element[]): void {
  for (const child of [...parent.children]) {
    if (!children.includes(child)) child.remove();
  }
  for (const [index, child] of children.entries()) {
    if (parent.children[index] !== child) parent.insertBefore(child, parent.children[index] ?? null);
  }
}

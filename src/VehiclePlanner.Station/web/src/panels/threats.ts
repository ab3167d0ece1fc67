import { send, showOutcome } from "../commands";
import { element, make } from "../dom";
import type { Point, Threat } from "../messages";
import { model, update, watch } from "../model";
import { parseNumber } from "../words";

const numberLabels = {
  x: "x",
  y: "y",
  severity: "Severity",
  minRadius: "Flat within",
  maxRadius: "Flat beyond",
} as const;

type NumberKey = keyof typeof numberLabels;

/** The newest set sent and not yet answered, so that one quick edit does not undo another. */
let unanswered: Threat[] | null = null;

async function change(title: string, edit: (threats: Threat[]) => Threat[]): Promise<void> {
  const threats = edit(unanswered ?? model.threats?.threats ?? []);
  unanswered = threats;
  const isAccepted = await send(title, "setThreats", { threats });
  if (unanswered === threats) unanswered = null;

  // Puts the pins and fields back to what the vehicle holds.
  if (!isAccepted && model.threats) update({ threats: { ...model.threats } });
}

export const editThreat = (id: string, changes: Partial<Threat>): Promise<void> =>
  change("Change threat", (threats) =>
    threats.map((threat) => (threat.id === id ? { ...threat, ...changes } : threat)),
  );

export const addThreat = (at: Point): Promise<void> =>
  change("Add threat", (threats) => {
    let number = 1;
    while (threats.some((threat) => threat.id === `threat-${number}`)) number++;
    const id = `threat-${number}`;
    return [...threats, { id, ...at, severity: 1, minRadius: 0, maxRadius: null, lineOfSight: false }];
  });

export function showThreats(): void {
  const list = element("threats");
  watch(["threats"], () => {
    const threats = model.threats?.threats ?? [];
    const fields = (): Element[] => [...list.querySelectorAll("input")];
    const focused = fields().findIndex((field) => field === document.activeElement);
    if (threats.length > 0) list.replaceChildren(...threats.map(form));
    else list.replaceChildren(make("p", { className: "muted" }, "None. Choose Add threat, then click the map."));
    const refocused = fields()[focused];
    if (refocused instanceof HTMLInputElement) refocused.select();
  });
}

function form(threat: Threat): HTMLFormElement {
  const id = make("input", { name: "id", value: threat.id, ariaLabel: "Name" });
  id.onchange = () => void editThreat(threat.id, { id: id.value });
  const sight = make("input", { type: "checkbox", name: "lineOfSight", checked: threat.lineOfSight });
  sight.onchange = () => void editThreat(threat.id, { lineOfSight: sight.checked });
  const remove = (): void =>
    void change("Delete threat", (threats) => threats.filter((other) => other.id !== threat.id));
  return make(
    "form",
    { onsubmit: () => false },
    id,
    make("label", { className: "wide" }, sight, "Walls give cover"),
    make("button", { type: "button", onclick: remove }, "Delete"),
    ...(Object.keys(numberLabels) as NumberKey[]).map((key) => numberField(threat, key)),
  );
}

function numberField(threat: Threat, key: NumberKey): HTMLLabelElement {
  const field = make("input", { name: key, value: String(threat[key] ?? ""), placeholder: "never" });
  field.onchange = () => {
    const isUnlimited = key === "maxRadius" && field.value.trim() === "";
    const value = isUnlimited ? null : parseNumber(field.value);
    if (Number.isNaN(value)) showOutcome(`${numberLabels[key]} must be a number with a decimal point.`);
    else void editThreat(threat.id, { [key]: value });
  };
  return make("label", {}, numberLabels[key], field);
}

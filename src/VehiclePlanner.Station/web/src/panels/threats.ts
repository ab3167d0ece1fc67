import { element, fill, make } from "../dom";
import { showForms, type ItemForm, type NumberField } from "../edits/forms";
import { threatDefaults, threats } from "../edits/lists";
import type { Threat } from "../messages";
import { model, update, watch } from "../model";

type NumberKey = "x" | "y" | "severity" | "minRadius" | "maxRadius" | "range" | "sigma" | "height";

/** A sector's width, until one is typed. */
const firstWidthDegrees = 90;

const plain = (name: NumberKey, label: string, help?: string, whenEmpty?: string): NumberField<Threat> => ({
  name,
  label,
  help,
  whenEmpty,
  read: (threat) => threat[name],
  write: (value) => ({ [name]: value }),
});

const levelFields = [
  plain("x", "x"),
  plain("y", "y"),
  plain("severity", "Severity", "Exposure per metre, 1 m from the threat"),
  plain("minRadius", "Flat within", "Nearer than this many metres, the exposure rises no further"),
  plain("maxRadius", "Flat beyond", "Past this many metres it falls no further. To end it, set a range.", "never"),
];

const viewFields: NumberField<Threat>[] = [
  plain("range", "Range, m", "There is no exposure beyond it", "any"),
  {
    name: "yawDegrees",
    label: "Facing, °",
    help: "The middle of its sector, counter-clockwise from the map's x axis",
    whenEmpty: "all",
    read: ({ sector }) => sector?.yawDegrees ?? null,
    write: (yawDegrees, { sector }) => ({
      sector: yawDegrees === null ? null : { yawDegrees, widthDegrees: sector?.widthDegrees ?? firstWidthDegrees },
    }),
  },
  {
    name: "widthDegrees",
    label: "Width, °",
    help: "There is no exposure outside its sector",
    whenEmpty: "360",
    read: ({ sector }) => sector?.widthDegrees ?? null,
    write: (widthDegrees, { sector }) => ({
      sector: widthDegrees === null ? null : { yawDegrees: sector?.yawDegrees ?? 0, widthDegrees },
    }),
  },
  plain("sigma", "Place ±, m", "How uncertain its position is, as a standard deviation"),
  plain("height", "Height, m", "Of its eye above the ground"),
];

export function showThreats(): void {
  const whenEmpty = "None. Choose Add threat, then click the map.";
  const mark = showForms({ list: threats, parent: element("threats"), noun: "threat", whenEmpty, build });
  watch(["pickedThreat"], () => mark(model.pickedThreat));
  threats.watch(() => mark(model.pickedThreat));
}

function build(form: ItemForm<Threat>): void {
  const sight = make("input", { type: "checkbox", name: "lineOfSight" });
  sight.onchange = () => form.change({ lineOfSight: sight.checked });
  const summary = make("summary");
  form.onRefresh((threat) => {
    sight.checked = threat.lineOfSight;
    fill(summary, describeView(threat));
  });

  const view = make("div", { className: "fields" }, ...viewFields.map((field) => form.numberField(field)));
  form.element.append(
    form.nameField(),
    make("label", { className: "wide", title: "Walls and hills hide the vehicle from it" }, sight, "Line of sight"),
    form.deleteButton(),
    ...levelFields.map((field) => form.numberField(field)),
    make("details", {}, summary, view),
  );
  form.onPick((pickedThreat) => update({ pickedThreat }));
}

/** Keeps the folded fields in sight. */
function describeView({ range, sector, sigma, height }: Threat): string {
  const terms = [];
  if (range !== null) terms.push(`Range ${range} m`);
  if (sector) terms.push(`Sector ${sector.widthDegrees}°, facing ${sector.yawDegrees}°`);
  if (sigma > 0) terms.push(`±${sigma} m`);
  if (height !== threatDefaults.height) terms.push(`${height} m high`);
  return terms.length > 0 ? terms.join(" · ") : "Range, sector, uncertainty and height";
}

// The built-in example: two weeks of a small delivery, with all that goes with one.
import factors from "../../examples/carbon-factors.csv";
import cottage from "../../examples/cottage.ifc";
import ducts from "../../examples/ducts.ifc";
import office from "../../examples/office.txt";
import plant from "../../examples/plant.ifc";
import requirements from "../example/requirements.csv";
import supplier from "../example/supplier.csv";
import { ask } from "./engine";
import { type Given, take } from "./intake";
import type { Role } from "./protocol";
import { job, topOf, view, withRole } from "./state";
import { layout } from "./views/schedule";

const given = (path: string, content: BlobPart): Given => ({ path, file: new File([content], path) });

const week = (folder: string, models: Record<string, string>): Given[] =>
  Object.entries(models).map(([name, text]) => given(`${folder}/${name}.ifc`, text));

/** Files get other names where theirs are taken. */
const newest = (role: Role): string => withRole(role).at(-1)?.path ?? "";

const before = {
  architecture: cottage
    .replace("'FireRating'", "'Fire'")
    .replace("'W3'", "$")
    .replace("'W4'", "$")
    .replace("'NetVolume',$,$,12.", "'NetVolume',$,$,11."),
  plant: plant.replace("(0.24)", "(0.42)"),
  ventilation: ducts,
};
const now = {
  architecture: cottage.replace("'EI 30'", "'ei 30'").replace("'Living room'", "$"),
  plant,
  ventilation: ducts,
};

export async function openExample(): Promise<void> {
  await take(week("week 1", before), false);
  const older = topOf(newest("model"));
  await take([given("requirements.csv", requirements), given("office.txt", office)]);
  const ids = newest("requirements");
  const earlier = await ask("write", { job: job("check", { models: [older], ids, format: "json" }) });
  await take([...week("week 2", now), given("week 1.json", earlier.file), given("carbon-factors.csv", factors)]);
  layout.value = {
    title: "Embodied carbon",
    entities: ["IfcWall", "IfcSlab"],
    tests: [],
    join: [newest("list"), ".Material"],
    columns: [
      { formula: "Material = {.Material}", use: "group-by" },
      { formula: "Volume [m³, 2] = {Qto_*.NetVolume}", use: "sum" },
      { formula: "Carbon [kgCO2e, 0] = {Volume} * {.List.Factor}", use: "sum" },
    ],
    sort: "",
  };
  await take([given("supplier.csv", supplier)]);
  view.value = "check";
}

// The parts of a report that a check and a comparison share: its figures, and its sections of groups.
import type { ColDef } from "ag-grid-community";
import type { ComponentChildren } from "preact";
import { useState } from "preact/hooks";
import { ask } from "../engine";
import { attempt, Badge, Bar, Facts, useMore } from "../parts";
import type { Group, GroupPath, Outline, Part, Progress, Section } from "../protocol";
import { ROW_HEIGHT, Rows } from "../rows";
import { notice } from "../state";
import { counted, heading, named, number, say } from "../words";

/** What an item starts with. */
const ELEMENT = ["GlobalId", "id", "entity", "name", "storey"];
const SHOWN = {
  failures: ["found", "since", "message"],
  findings: ["property", "message"],
  changes: ["before", "after"],
};

export function Figures({ outline }: { outline: Outline }) {
  return (
    <ul class="figures">
      {outline.figures.map(({ count, is_percent, label, status }) => (
        <li key={label} data-status={count || is_percent ? status : null}>
          <b>
            {number(count)}
            {is_percent && "%"}
          </b>
          {label}
        </li>
      ))}
    </ul>
  );
}

export function moved(progress: Progress | null): string {
  return (["fixed", "new", "open", "gone"] as const)
    .flatMap((key) => (progress?.[key] ? `${number(progress[key])} ${named("status", key)}` : []))
    .join(" · ");
}

interface GroupProps {
  slot: string;
  path: GroupPath;
  part: Part;
  section: Section;
  group: Group;
  startsOpen: boolean;
}

function GroupItems({ slot, path, part, section, group, startsOpen }: GroupProps) {
  const [isOpen, setOpen] = useState(startsOpen);
  const [all, details] = [
    [...ELEMENT, ...part.details],
    SHOWN[part.subject].filter((it) => it !== "since" || section.progress),
  ];
  const column = (name: string): ColDef<string[]> => ({
    headerName: heading(name),
    valueGetter: ({ data }) => data?.[all.indexOf(name)],
    flex: name === "message" ? 4 : name === "name" ? 3 : 2,
    minWidth: { name: 150, message: 240, entity: 150, GlobalId: 210, since: 70 }[name] ?? 110,
  });
  const copy = async () => {
    const { value: guids } = await ask("guids", { slot, path });
    await navigator.clipboard.writeText(guids.join("\n"));
    notice.value = [{ level: "note", text: say("copied", { count: guids.length }) }];
  };
  return (
    <details class="group" open={isOpen} onToggle={(event) => setOpen(event.currentTarget.open)}>
      <summary>
        <b>{number(group.count)} ×</b>
        {group.resolved && <Badge status={group.resolved} />}
        <span>{group.title}</span>
      </summary>
      {isOpen && (
        <div>
          <Facts of={group.facts} />
          <div class="items" style={{ height: `${(Math.min(group.count, 8) + 1) * ROW_HEIGHT + 22}px` }}>
            <Rows<string[]>
              label={group.title}
              count={group.count}
              options={{
                columnDefs: ["name", ...details, "storey", "entity", "GlobalId"].map(column),
                enableCellTextSelection: true,
              }}
              fetch={async (start, end) => (await ask("items", { slot, path, start, end })).value}
            />
          </div>
          <button type="button" onClick={() => attempt(copy)}>
            {say("copy-guids")}
          </button>
        </div>
      )}
    </details>
  );
}

interface SectionProps {
  slot: string;
  outline: Outline;
  part: Part;
  section: Section;
  isAlone: boolean;
  children?: ComponentChildren;
}

export function SectionCard({ slot, outline, part, section, isAlone, children }: SectionProps) {
  const { applicable, affected, met } = section;
  const { name = "", facts = [], requirements = [] } = outline.headings[section.heading] ?? {};
  const [groups, more] = useMore(section.groups, 20);
  const at = [outline.parts.indexOf(part), part.sections.indexOf(section)] as const;
  const tally = applicable
    ? say("part-pass", { part: applicable - affected, all: applicable })
    : affected
      ? counted(affected, "elements")
      : "";
  const where = outline.models.length > 1 ? outline.models[part.model]?.name : "";
  return (
    <article class="card section">
      <div class="head">
        <Badge status={section.status} />
        <h2>{name}</h2>
        {children}
      </div>
      <p class="dim">{[where, tally, moved(section.progress), section.note].filter(Boolean).join(" · ")}</p>
      <Facts of={facts} />
      {requirements.map((text, position) => (
        <div key={text} class="rate" data-status={met[position] === applicable ? "pass" : "fail"}>
          <span>{text}</span>
          {!!applicable && (
            <>
              <Bar share={(met[position] ?? 0) / applicable} />
              <span class="dim">{say("part-of", { part: met[position] ?? 0, all: applicable })}</span>
            </>
          )}
        </div>
      ))}
      {section.faults.map((fault) => (
        <p key={fault} class="fault">
          {fault}
        </p>
      ))}
      {groups.map((group, position) => (
        <GroupItems
          key={position}
          slot={slot}
          path={[...at, position]}
          part={part}
          section={section}
          group={group}
          startsOpen={isAlone && position === 0}
        />
      ))}
      {more}
    </article>
  );
}

// The sections, groups and items that pass the filters, and how completely the sets are filled.
const PRINTED_GROUPS = 20;
const PRINTED_ROWS = 10;
// The positions in an element.
const [GUID, ID, ENTITY, NAME, STOREY] = [0, 1, 2, 3, 4];
// The details that are shown for each item. The others are said by its group.
const SHOWN = { failures: ["found", "near miss", "since"], findings: ["message", "line"], changes: ["before", "after"] };
// The heading that a click in the matrix has chosen.
let focus = null;

// The position of a detail in an item; 0 if the part has no such detail.
const position = (part, detail) => report.details[part.subject].indexOf(detail) + 1;
const detail = (part, item, name) => position(part, name) ? part.cells[item[position(part, name)] ?? 0] : "";

function itemTable(part, group, items) {
  const isInTitle = name => group.title.endsWith(detail(part, items[0], name)) && items.every(item => detail(part, item, name) === detail(part, items[0], name));
  const details = SHOWN[part.subject].filter(name => !isInTitle(name));
  const row = item => {
    const element = part.elements[item[0]].map(id => part.cells[id]);
    return make("tr", "",
      make("td", "", element[NAME], make("small", "", `${element[ENTITY]} #${element[ID]}`)),
      make("td", "", element[STOREY]),
      ...details.map(name => make("td", "", detail(part, item, name))),
      make("td", "guid", element[GUID]));
  };
  const body = make("tbody", "");
  const head = make("thead", "", make("tr", "", ...["element", "storey", ...details, "GlobalId"].map(key => make("th", "", named("column", key)))));
  return [make("div", "scroll", make("table", "", head, body)), ...batched(body, items, row, PRINTED_ROWS)];
}

const itemCount = sections => total(sections, ({ groups }) => total(groups, it => (it.group ?? it).resolved ? 0 : it.items.length));

function progressNode(progress) {
  const moved = ["fixed", "new", "open", "gone"].filter(key => progress?.[key]);
  return moved.length ? make("small", "", moved.map(key => `${number(progress[key])} ${named("status", key)}`).join(", ")) : null;
}

function sectionNode({ part, section, groups }, isOpen) {
  const [{ applicable, affected }, heading] = [section, headings[section.heading]];
  const tally = applicable === null
    ? groups.length ? [make("span", "tally", counted(itemCount([{ groups }]), part.subject))] : []
    : applicable ? passing(applicable - affected, applicable) : [];
  const groupNode = ({ group, items }) => withStatus(group.resolved, folded("group",
    [make("span", "times", `${number(items.length)} ×`), group.resolved ? badge(group.resolved) : null, make("span", "title", group.title)],
    () => [facts(group.facts), ...itemTable(part, group, items)], !group.resolved && (isPrinting || groups.length === 1)));
  const fill = () => {
    const [list, note] = [make("div", ""), section.note ? [[named("fact", "note"), section.note]] : []];
    return [facts([...heading.facts, ...note]), rates(heading.requirements, section.met, applicable),
      ...section.faults.map(fault => make("p", "fault", fault)), list, ...batched(list, groups, groupNode, PRINTED_GROUPS)];
  };
  const line = [badge(section.status), make("span", "title", heading.name, progressNode(section.progress)), ...tally];
  return withStatus(section.status, folded(applicable ? "section share" : "section", line, fill, isOpen));
}

function setNode({ part, row }) {
  const lacking = row.lacking ? make("small", "missing", say("lacking-set", { elements: counted(row.lacking, "elements") })) : null;
  const title = make("span", "title", `${row.entity}: ${row.set}`, isDelivery ? make("small", "", models[part.model].name) : null, lacking);
  const property = it => make("tr", "",
    make("td", it.required && it.filled < row.elements ? "missing" : "", it.name + (it.required ? ` (${say("required")})` : "")),
    make("td", "dim", it.label ?? ""),
    make("td", "", say("part-of", { part: number(it.filled), all: number(row.elements) })));
  const [filled, all] = [total(row.properties, it => it.filled), row.elements * row.properties.length];
  return folded("share", [title, bar(filled, all), make("span", "tally", say("part-of", { part: `${percent(filled, all)}%`, all: number(all) }))],
    () => [make("table", "", ...row.properties.map(property))], isPrinting && row.lacking > 0);
}

// The sections that pass the filters, each with its groups and their items that do.
function matching(part, words) {
  const [entity, storey, status] = ["entity", "storey", "status"].map(id => byId(id).value);
  const [onlyFixable, onlyNew] = ["fixable-only", "new-only"].map(id => byId(id).checked);
  const narrowsItems = entity || storey || onlyFixable || onlyNew;
  part.lowerCase ??= words.length ? part.cells.map(cell => cell.toLowerCase()) : undefined;
  const hits = words.map(word => ({ word, cells: Uint8Array.from(part.lowerCase, cell => cell.includes(word)) }));
  const notIn = (list, text) => list.filter(({ word }) => !text.toLowerCase().includes(word));
  const [isNew, isAutomatic] = [named("status", "new"), say("offer-fix")];
  const passes = open => item => {
    const element = part.elements[item[0]];
    return (!entity || part.cells[element[ENTITY]] === entity) && (!storey || part.cells[element[STOREY]] === storey)
      && (!onlyFixable || detail(part, item, "fixable") === "true" || detail(part, item, "repair") === isAutomatic)
      && (!onlyNew || detail(part, item, "since") === isNew)
      && open.every(({ cells }) => element.some(id => cells[id]) || item.some((id, at) => at > 0 && cells[id]));
  };
  const isWanted = section => (!status || section.status === status) && (focus === null || section.heading === focus);
  return part.sections.filter(isWanted).flatMap(section => {
    const open = notIn(hits, headings[section.heading].name);
    const groups = section.groups.map(group => {
      const rest = notIn(open, group.title);
      return { group, items: narrowsItems || rest.length ? group.items.filter(passes(rest)) : group.items };
    }).filter(({ items }) => items.length);
    return groups.length || !(narrowsItems || open.length) ? [{ part, section, groups }] : [];
  });
}

const allItems = total(parts, part => itemCount(part.sections));

function render() {
  const words = byId("search").value.toLowerCase().split(/\s+/).filter(Boolean);
  const chosen = report.matrix.rows.map(row => row.model).filter(at => ["", `${at}`].includes(byId("model").value));
  const found = chosen.map(at => ({ model: models[at], list: parts.filter(part => part.model === at).flatMap(part => matching(part, words)) }))
    .filter(({ list }) => list.length);
  const isOne = total(found, it => it.list.length) === 1;
  const sections = list => list.map(it => sectionNode(it, isPrinting ? it.groups.length + it.section.faults.length > 0 : isOne));
  const modelNode = ({ model, list }) => withStatus(model.status, folded("model share",
    [badge(model.status), make("span", "title", model.name, progressNode(model)), ...model.checked ? passing(model.passed, model.checked) : []],
    () => sections(list), found.length === 1));
  byId("sections").replaceChildren(...isDelivery ? found.map(modelNode) : found.flatMap(({ list }) => sections(list)));
  const [count, all] = [total(found, it => itemCount(it.list)), counted(allItems, parts[0]?.subject ?? "failures")];
  byId("count").textContent = count === allItems ? all : say("part-of", { part: number(count), all });

  const entity = byId("entity").value;
  const isWanted = row => (!entity || row.entity === entity)
    && words.every(word => [row.entity, row.set, ...row.properties.map(it => it.name)].join("\n").toLowerCase().includes(word));
  const sets = parts.filter(part => chosen.includes(part.model)).flatMap(part => part.completeness.filter(isWanted).map(row => ({ part, row })));
  sets.sort((a, b) => Math.sign(b.row.lacking) - Math.sign(a.row.lacking));
  const list = make("div", "");
  byId("sets").replaceChildren(list, ...batched(list, sets, setNode, PRINTED_LINES));
  byId("completeness").hidden = !sets.length;
}

// Shows one model's results, or one heading's, or both. The next use of a filter brings the other headings back.
function focusOn(model, heading = null) {
  byId("filters").reset();
  [byId("model").value, focus] = [model ?? "", heading];
  render();
  byId("filters").scrollIntoView();
}

function offer(id, all, options) {
  byId(id).append(new Option(say(all), ""), ...options.map(([text, value]) => new Option(text, value)));
  Object.assign(byId(id), { hidden: options.length < 2, ariaLabel: named("column", id) });
}

function start() {
  if (!isDelivery) document.title += `: ${models[0].name}`;
  document.body.classList.toggle("delivery", isDelivery);
  byId("date").textContent = report.date;
  Object.assign(byId("search"), { placeholder: say("search"), ariaLabel: say("search") });
  byId("completeness").prepend(make("h2", "", say("tab-completeness")), make("p", "dim", say("about-completeness")));
  const distinct = (values, text = value => value) => [...new Set(values)].filter(Boolean).sort().map(value => [text(value), value]);
  const ofElements = at => parts.flatMap(part => [...new Set(part.elements.map(element => element[at]))].map(id => part.cells[id]));
  offer("model", "all-models", models.map((model, at) => [model.name, at]));
  offer("status", "any-status", distinct(parts.flatMap(part => part.sections.map(section => section.status)), it => named("status", it)));
  offer("entity", "all-entities", distinct([...ofElements(ENTITY), ...parts.flatMap(part => part.completeness.map(row => row.entity))]));
  offer("storey", "all-storeys", distinct(ofElements(STOREY)));
  for (const [id, isOffered] of [["fixable-only", !("changed" in report.total)], ["new-only", "new" in report.total]]) {
    byId(id).after(` ${say(id)}`);
    byId(id).parentElement.hidden = !isOffered;
  }
  byId("filters").addEventListener("input", () => {
    focus = null;
    render();
  });
  byId("filters").addEventListener("submit", event => event.preventDefault());
  const renderAll = state => () => {
    isPrinting = state;
    renderSummary();
    render();
  };
  addEventListener("beforeprint", renderAll(true));
  addEventListener("afterprint", renderAll(false));
  renderAll(false)();
}
start();

"use strict";
// Nothing is put on the page until its section is opened, and then a batch at a time, so any number of items is quick.
const BATCH = 50;
const PRINTED_GROUPS = 20;
const PRINTED_ROWS = 10;
// The positions in an element.
const [GUID, ID, ENTITY, NAME, STOREY] = [0, 1, 2, 3, 4];

const byId = id => document.getElementById(id);
const { subject, date, parts } = JSON.parse(byId("data").textContent);
const FIXABLE = subject.detail_columns.indexOf("fixable");
const number = count => count.toLocaleString("en");
const counted = (count, noun) => `${number(count)} ${noun}${count === 1 ? "" : "s"}`;
const total = (list, of) => list.reduce((sum, it) => sum + of(it), 0);
let isPrinting = false;

function make(tag, className, ...children) {
  const node = document.createElement(tag);
  if (className) node.className = className;
  node.append(...children.filter(child => child !== null));
  return node;
}

function withStatus(status, node) {
  node.dataset.status = status;
  return node;
}

function bar(part, whole) {
  const filled = make("i", "");
  filled.style.width = `${whole ? 100 * part / whole : 0}%`;
  return make("span", "bar", filled);
}

const facts = list => list.length ? make("dl", "", ...list.flatMap(([label, text]) => [make("dt", "", label), make("dd", "", text)])) : null;

// A line that opens on what `fill` returns.
function folded(className, heading, fill, isOpen) {
  const details = make("details", className, make("summary", "", ...heading));
  const show = () => details.open && details.childElementCount === 1 && details.append(make("div", "", ...fill()));
  details.addEventListener("toggle", show);
  details.open = isOpen;
  show();
  return details;
}

// Puts the first of `list` into `parent`, and returns the button for the rest.
function batched(parent, list, render, printed) {
  let shown = 0;
  const [button, rest] = [make("button", ""), make("p", "dim unprinted")];
  const showMore = () => {
    const end = Math.min(list.length, shown + (isPrinting ? printed : Math.min(Math.max(BATCH, 3 * shown), 2000)));
    parent.append(...list.slice(shown, end).map(render));
    shown = end;
    button.textContent = `Show more (${number(list.length - shown)} left)`;
    rest.textContent = `and ${number(list.length - shown)} more`;
    button.hidden = rest.hidden = shown === list.length;
  };
  button.addEventListener("click", showMore);
  showMore();
  return [button, rest];
}

function itemTable(part, group, items) {
  const isInTitle = at => items.every(item => item[at + 1] === items[0][at + 1]) && group.title.endsWith(`: ${part.cells[items[0][at + 1]]}`);
  const details = subject.shown_details.filter(at => items.some(item => item[at + 1]) && !isInTitle(at));
  const row = item => {
    const element = part.elements[item[0]].map(id => part.cells[id]);
    return make("tr", "",
      make("td", "", element[NAME], make("small", "", `${element[ENTITY]} #${element[ID]}`)),
      make("td", "", element[STOREY]),
      ...details.map(at => make("td", "", part.cells[item[at + 1]])),
      make("td", "guid", element[GUID]));
  };
  const titles = ["element", "storey", ...details.map(at => subject.detail_columns[at]), "GlobalId"];
  const body = make("tbody", "");
  const head = make("thead", "", make("tr", "", ...titles.map(title => make("th", "", title))));
  return [make("div", "scroll", make("table", "", head, body)), ...batched(body, items, row, PRINTED_ROWS)];
}

function sectionNode({ part, section, groups }, isOpen) {
  const count = total(groups, it => it.items.length);
  const { applicable, affected } = section;
  const tally = applicable === null
    ? [make("span", "tally", counted(count, subject.item))]
    : applicable ? [bar(applicable - affected, applicable), make("span", "tally", `${number(applicable - affected)} of ${number(applicable)} pass`)] : [];
  const groupNode = ({ group, items }) => folded("group",
    [make("span", "times", `${number(items.length)} ×`), make("span", "title", group.title)],
    () => [facts(group.facts), ...itemTable(part, group, items)], isPrinting || groups.length === 1);
  const fill = () => {
    const list = make("div", "");
    return [facts(section.facts), ...section.faults.map(fault => make("p", "fault", fault)), list, ...batched(list, groups, groupNode, PRINTED_GROUPS)];
  };
  const heading = [make("span", "badge", section.status), make("span", "title", section.name), ...tally];
  return withStatus(section.status, folded(applicable ? "section share" : "section", heading, fill, isOpen));
}

function setNode(part, row) {
  const share = (filled, all) => [bar(filled, all), make("span", "tally", `${all ? Math.floor(100 * filled / all) : 0}% of ${number(all)}`)];
  const lacking = row.lacking ? make("small", "missing", `Required, and missing on ${counted(row.lacking, "element")}`) : null;
  const title = make("span", "title", `${row.entity}: ${row.set}`, parts.length > 1 ? make("small", "", part.name) : null, lacking);
  const property = it => make("tr", "",
    make("td", it.required && it.filled < row.elements ? "missing" : "", it.name + (it.required ? " (required)" : "")),
    make("td", "dim", it.label ?? ""),
    make("td", "", `${number(it.filled)} of ${number(row.elements)}`));
  const filled = total(row.properties, it => it.filled);
  return folded("share", [title, ...share(filled, row.elements * row.properties.length)],
    () => [make("table", "", ...row.properties.map(property))], isPrinting && row.lacking > 0);
}

// The sections that pass the filters, each with its groups and their items that do.
function matching(part, words) {
  const [entity, storey, status] = ["entity", "storey", "status"].map(id => byId(id).value);
  const onlyFixable = byId("fixable").checked;
  const narrowsItems = entity || storey || onlyFixable;
  part.lowerCase ??= words.length ? part.cells.map(cell => cell.toLowerCase()) : undefined;
  const hits = words.map(word => ({ word, cells: Uint8Array.from(part.lowerCase, cell => cell.includes(word)) }));
  const notIn = (list, text) => list.filter(({ word }) => !text.toLowerCase().includes(word));
  const passes = open => item => {
    const element = part.elements[item[0]];
    return (!entity || part.cells[element[ENTITY]] === entity) && (!storey || part.cells[element[STOREY]] === storey)
      && (!onlyFixable || part.cells[item[FIXABLE + 1]] === "true")
      && open.every(({ cells }) => element.some(id => cells[id]) || item.some((id, at) => at > 0 && cells[id]));
  };
  return part.sections.filter(section => !status || section.status === status).flatMap(section => {
    const open = notIn(hits, section.name);
    const groups = section.groups.map(group => {
      const rest = notIn(open, group.title);
      return { group, items: narrowsItems || rest.length ? group.items.filter(passes(rest)) : group.items };
    }).filter(({ items }) => items.length);
    return groups.length || !(narrowsItems || open.length) ? [{ part, section, groups }] : [];
  });
}

const itemCount = sections => total(sections, ({ groups }) => total(groups, it => it.items.length));
const allItems = total(parts, part => itemCount(part.sections));

function render() {
  const words = byId("search").value.toLowerCase().split(/\s+/).filter(Boolean);
  const chosen = parts.filter((_, at) => !byId("model").value || byId("model").value === `${at}`);
  const found = chosen.map(part => matching(part, words));
  const [count, sections] = [total(found, itemCount), total(found, it => it.length)];
  const nodes = found.flatMap((list, at) => [
    ...parts.length > 1 && list.length ? [make("h2", "", chosen[at].name)] : [],
    ...list.map(it => sectionNode(it, isPrinting ? it.groups.length + it.section.faults.length > 0 : sections === 1)),
  ]);
  byId("sections").replaceChildren(...nodes);
  byId("count").textContent = count === allItems ? counted(allItems, subject.item) : `${number(count)} of ${counted(allItems, subject.item)}`;

  const entity = byId("entity").value;
  const isWanted = row => (!entity || row.entity === entity)
    && words.every(word => [row.entity, row.set, ...row.properties.map(it => it.name)].join("\n").toLowerCase().includes(word));
  const sets = chosen.flatMap(part => part.completeness.filter(isWanted).map(row => ({ part, row })));
  sets.sort((a, b) => Math.sign(b.row.lacking) - Math.sign(a.row.lacking));
  byId("sets").replaceChildren(...sets.map(({ part, row }) => setNode(part, row)));
  byId("completeness").hidden = !sets.length;
}

function offer(id, all, options) {
  byId(id).append(new Option(all, ""), ...options.map(([text, value]) => new Option(text, value)));
  byId(id).hidden = options.length < 2;
}

function start() {
  document.title = `${subject.title}: ${parts.map(part => part.name).join(", ")}`;
  byId("date").textContent = date;
  byId("summary").append(...parts.flatMap(part => [
    make("h2", "", part.name),
    make("p", "dim", [part.schema, ...part.against.map(name => `against ${name}`)].join(" · ")),
    make("div", "figures", ...part.figures.map(({ count, label, status }) =>
      withStatus(count ? status : "", make("div", "figure", make("b", "", number(count)), label)))),
  ]));
  const distinct = values => [...new Set(values)].filter(Boolean).sort().map(value => [value, value]);
  const ofElements = at => parts.flatMap(part => [...new Set(part.elements.map(element => element[at]))].map(id => part.cells[id]));
  offer("model", "All models", parts.map((part, at) => [part.name, at]));
  offer("status", "Any status", distinct(parts.flatMap(part => part.sections.map(section => section.status))));
  offer("entity", "All entities", distinct([...ofElements(ENTITY), ...parts.flatMap(part => part.completeness.map(row => row.entity))]));
  offer("storey", "All storeys", distinct(ofElements(STOREY)));
  byId("fixable-only").hidden = FIXABLE < 0;
  byId("filters").addEventListener("input", render);
  byId("filters").addEventListener("submit", event => event.preventDefault());
  for (const [event, state] of [["beforeprint", true], ["afterprint", false]]) {
    addEventListener(event, () => {
      isPrinting = state;
      render();
    });
  }
  render();
}
start();

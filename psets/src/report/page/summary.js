// What the page opens on: the figures, the caveats, the matrix of a delivery, and the quantities of a comparison.
const PRINTED_COLUMNS = 24;
const PRINTED_LINES = 200;
const COUNTS = ["fixed", "new", "open", "errors", "warnings", "added", "removed", "changed"].filter(key => key in report.total);

const isAbsent = model => ["unreadable", "missing"].includes(model.status);
const absence = model => model.error ?? say("missing-model");

function link(text, follow) {
  const button = make("button", "", text);
  button.addEventListener("click", follow);
  return button;
}

function tileNode(tile, title, follow) {
  if (!tile) return make("td", "tile empty");
  const { status, applicable, affected } = tile;
  const share = percent(applicable - affected, applicable);
  const text = !affected && status !== "pass" ? "✗" : applicable ? `${share}%` : affected ? number(affected) : "✓";
  const shade = status === "pass" ? "full" : status === "warning" || (share >= 80 && affected) ? "near" : "low";
  const cell = make("td", `tile ${shade}`, link(text, follow));
  cell.title = applicable ? `${title}: ${say("part-pass", { part: number(applicable - affected), all: number(applicable) })}` : title;
  return cell;
}

// The matrix with the columns from `start` to `end`.
function matrixNode(start, end) {
  const columns = report.matrix.columns.slice(start, end);
  const [hasShare, counts] = ["checked" in report.total, start ? [] : COUNTS];
  const upright = text => Object.assign(make("th", columns.length ? "upright" : "number", make("span", "", text)), { title: text, scope: "col" });
  const head = make("tr", "",
    make("th", "", named("column", "model")),
    make("th", "", named("column", "status")),
    hasShare ? upright(named("column", "share")) : null,
    ...counts.map(key => upright(named("figure", key))),
    ...columns.map(({ heading }) => upright(headings[heading].name)));
  const row = (model, at, tiles) => {
    const name = Object.assign(make("th", "", link(model.name, () => focusOn(at))), { title: model.name, scope: "row" });
    const status = make("td", "", ...at === null ? [] : [badge(model.status), model.first ? ` ${named("status", "new")}` : null]);
    if (at !== null && isAbsent(model)) {
      const cause = Object.assign(make("td", "", absence(model)), { colSpan: head.childElementCount - 2, title: absence(model) });
      return withStatus(model.status, make("tr", "absent", name, status, cause));
    }
    const affected = model.checked - model.passed;
    const share = model.checked ? { status: affected ? "fail" : "pass", applicable: model.checked, affected } : null;
    return withStatus(model.status, make("tr", at === null ? "total" : "", name, status,
      hasShare ? tileNode(share, model.name, () => focusOn(at)) : null,
      ...counts.map(key => make("td", "number", number(model[key] ?? 0))),
      ...columns.map(({ heading }, column) => tileNode(tiles[column], `${model.name}, ${headings[heading].name}`, () => focusOn(at, heading)))));
  };
  const all = row({ ...report.total, name: say("all-models") }, null, columns.map(column => column.total));
  const rows = report.matrix.rows.map(({ model, tiles }) => row(models[model], model, tiles.slice(start, end)));
  return make("div", "scroll", make("table", "", make("thead", "", head), make("tbody", "", all, ...rows)));
}

function deliveryNodes() {
  const { columns, idle } = report.matrix;
  const width = isPrinting ? PRINTED_COLUMNS : columns.length;
  const starts = Array.from({ length: columns.length ? Math.ceil(columns.length / width) : 1 }, (_, page) => page * width);
  const about = [columns.length ? say("about-matrix") : "", idle ? say("idle-columns", { count: number(idle) }) : ""].join(" ");
  const matrix = make("section", "", make("h2", "", say("tab-models")), make("p", "dim", about), ...starts.map(start => matrixNode(start, start + width)));
  const specificationNode = ({ heading, total: { status, applicable, affected }, met }) => withStatus(status, folded("share",
    [badge(status), make("span", "title", headings[heading].name), ...applicable ? passing(applicable - affected, applicable) : []],
    () => [facts(headings[heading].facts), rates(headings[heading].requirements, met, applicable)], isPrinting && affected > 0));
  const specifications = columns.filter(column => column.total.applicable !== null).map(specificationNode);
  const list = make("section", "", make("h2", "", say("tab-requirements")), ...specifications);
  return [Object.assign(matrix, { id: "matrix" }), specifications.length ? Object.assign(list, { id: "requirements" }) : null];
}

function totalsNode() {
  const rows = parts.flatMap(part => part.totals.map(row => ({ model: models[part.model].name, ...row })));
  const change = ([before, after], digits, ...remarks) => {
    const options = { minimumFractionDigits: digits, maximumFractionDigits: digits };
    return make("td", "number", make("b", "", number(after - before, { ...options, signDisplay: "exceptZero" })),
      make("small", "", `${number(before, options)} → ${number(after, options)}`), ...remarks);
  };
  const lacking = ([before, after]) => before + after ? make("small", "missing", say("lacking-value", { before, after })) : null;
  const quantity = it => it ? Object.assign(change(it.sum, 2, lacking(it.lacking)), { title: it.name }) : make("td", "");
  const names = [...isDelivery ? ["model"] : [], "storey", "entity", "type"];
  const row = it => make("tr", "", ...names.map(key => make("td", "", it[key] ?? "")), change(it.count, 0), quantity(it.area), quantity(it.volume));
  const numbers = [["count", ""], ["area", " [m²]"], ["volume", " [m³]"]].map(([key, unit]) => make("th", "number", named("column", key) + unit));
  const [head, body] = [make("tr", "", ...names.map(key => make("th", "", named("column", key))), ...numbers), make("tbody", "")];
  const section = make("section", "", make("h2", "", say("tab-totals")), make("p", "dim", say("about-totals")),
    make("div", "scroll", make("table", "", make("thead", "", head), body)), ...batched(body, rows, row, PRINTED_LINES));
  return rows.length ? Object.assign(section, { id: "totals" }) : null;
}

function notesNode() {
  const fill = () => {
    const list = make("div", "");
    return [list, ...batched(list, report.notes, note => make("p", "", note), BATCH)];
  };
  const notes = folded("", [make("span", "title", `${say("notes")} (${number(report.notes.length)})`)], fill, isPrinting || report.notes.length <= 3);
  return report.notes.length ? Object.assign(notes, { id: "notes" }) : null;
}

function renderSummary() {
  const figure = ({ count, is_percent, label, status }) =>
    withStatus(count || is_percent ? status : "", make("div", "figure", make("b", "", number(count) + (is_percent ? "%" : "")), label));
  const absent = isDelivery ? [] : models.filter(isAbsent).map(model => make("p", "fault", `${model.name}: ${absence(model)}`));
  // On paper the notes would part the matrix from its heading.
  const [early, late] = isPrinting && isDelivery ? [null, notesNode()] : [notesNode(), null];
  const nodes = [facts(report.facts), ...absent, make("div", "figures", ...report.figures.map(figure)), early, totalsNode(), ...isDelivery ? deliveryNodes() : [], late];
  byId("summary").replaceChildren(...nodes.filter(Boolean));
}


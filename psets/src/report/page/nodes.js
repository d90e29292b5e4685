"use strict";
// What every part of the page is made of. Nothing is put on the page until its section is opened, and then a batch at
// a time, so any number of items is quick.
const BATCH = 50;

const byId = id => document.getElementById(id);
const report = JSON.parse(byId("data").textContent);
const { texts, models, headings, parts } = report;
const isDelivery = models.length > 1;
let isPrinting = false;

const say = (key, values = {}) => texts[key].replace(/\{(\w+)\}/g, (_, name) => values[name]);
const named = (kind, name) => texts[`${kind}-${name.replaceAll(" ", "-")}`] ?? name;
const number = (value, options) => value.toLocaleString(document.documentElement.lang, options);
const counted = (count, noun) => say(count === 1 ? `${noun}-one` : noun, { count: number(count) });
const total = (list, of) => list.reduce((sum, it) => sum + of(it), 0);
// Rounded down, so that only all is 100%.
const percent = (part, all) => all ? Math.floor(100 * part / all) : 0;

function make(tag, className, ...children) {
  const node = document.createElement(tag);
  if (className) node.className = className;
  node.append(...children.filter(child => child !== null));
  return node;
}

function withStatus(status, node) {
  node.dataset.status = status ?? "";
  return node;
}

const badge = status => make("span", "badge", named("status", status));

function bar(part, all) {
  const filled = make("i", "");
  filled.style.width = `${all ? 100 * part / all : 0}%`;
  return make("span", "bar", filled);
}

const passing = (part, all) => [bar(part, all), make("span", "tally", say("part-pass", { part: number(part), all: number(all) }))];

const facts = list => list.length ? make("dl", "", ...list.flatMap(([label, text]) => [make("dt", "", label), make("dd", "", text)])) : null;

// The pass rate of each requirement of a specification.
function rates(requirements, met, all) {
  const row = (text, at) => withStatus(met[at] < all ? "fail" : "pass", make("tr", "",
    make("td", "", text),
    make("td", "number", ...all ? [`${percent(met[at], all)}%`] : []),
    make("td", "number", ...all ? [say("part-of", { part: number(met[at]), all: number(all) })] : [])));
  return requirements.length ? make("div", "scroll", make("table", "rates", ...requirements.map(row))) : null;
}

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
    const left = { count: number(list.length - shown) };
    [button.textContent, rest.textContent] = [say("show-more", left), say("and-more", left)];
    button.hidden = rest.hidden = shown === list.length;
  };
  button.addEventListener("click", showMore);
  showMore();
  return [button, rest];
}


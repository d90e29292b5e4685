"use strict";
const all = (selector, root = document) => [...root.querySelectorAll(selector)];
const [search, language, count] = all("header input, header select, header output");
const fold = (text) => text.normalize("NFKD").replace(/[\u0300-\u036f]/g, "").toLowerCase();
const texts = new Map(all("[data-texts]").map((span) => [span, JSON.parse(span.dataset.texts)]));

// What is searched: all that the element shows, and its texts in every language.
const index = (element) =>
  fold([element.textContent, ...all("[data-texts]", element).flatMap((span) => Object.values(texts.get(span)))].join(" "));
const links = all("nav a");
const sets = all("section").map((section, at) => ({
  section,
  link: links[at],
  head: index(section.querySelector(".head")),
  rows: all("tbody tr", section).map((row) => ({ row, text: index(row) })),
}));

function filter() {
  const words = fold(search.value).split(/\s+/).filter(Boolean);
  for (const { section, link, head, rows } of sets) {
    const missing = words.filter((word) => !head.includes(word));
    for (const { row, text } of rows) row.hidden = !missing.every((word) => text.includes(word));
    section.hidden = link.hidden = missing.length > 0 && rows.every(({ row }) => row.hidden);
  }
  count.value = `${sets.filter(({ section }) => !section.hidden).length} of ${sets.length} sets`;
}

// de-CH, then de, then en.
function translate() {
  const parts = language.value.split("-");
  const tags = [...parts.map((_, at) => parts.slice(0, parts.length - at).join("-")), "en"];
  for (const [span, byTag] of texts) {
    const tag = tags.find((tag) => Object.hasOwn(byTag, tag));
    span.textContent = tag ? byTag[tag] : "";
    span.lang = tag ?? "";
    if (span.dataset.marks) span.dataset.mark = JSON.parse(span.dataset.marks)[tag] ?? "";
  }
}

search.addEventListener("input", filter);
language.addEventListener("change", translate);
filter();
translate();

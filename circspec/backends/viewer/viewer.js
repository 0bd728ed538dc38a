"use strict";
const byId = (id) => document.getElementById(id);
const stage = byId("stage"), tip = byId("tip");
const hiddenLayers = new Set();
let figure = { layers: [], tables: [] };
let switches = []; // each check box, with the layers that it shows
let whole = null; // the figure's own view box
let view = null; // ours, once the reader has zoomed or panned
let lit = null; // the link under the pointer, its layer and its bright copy

const svg = () => stage.querySelector("svg");

function show(shown) {
  figure = shown;
  lit = null;
  whole = svg().getAttribute("viewBox").split(" ").map(Number);
  stage.style.background = svg().querySelector("#background")?.getAttribute("fill") ?? "";
  // A browser would show the figure's title wherever the pointer rests.
  const title = svg().querySelector(":scope > title");
  svg().setAttribute("role", "img");
  svg().setAttribute("aria-label", title.textContent);
  title.remove();
  byId("layers").replaceChildren(...toggles());
  showLayers();
  setView(view);
}

// A layer has a switch in its panel's list, and one above those lists for the same layer in all panels.
function toggles() {
  switches = [];
  if (!figure.layers.some((layer) => layer.panel)) return figure.layers.map((layer) => toggle([layer]));
  const lists = groupedBy((layer) => layer.panel.id).map((layers) => {
    const list = document.createElement("details");
    list.appendChild(document.createElement("summary")).textContent = layers[0].panel.label;
    list.append(...layers.map((layer) => toggle([layer])));
    return list;
  });
  return [...groupedBy((layer) => layer.label).filter((layers) => layers.length > 1).map(toggle), ...lists];
}

function groupedBy(key) {
  const groups = new Map();
  for (const layer of figure.layers) groups.set(key(layer), [...(groups.get(key(layer)) ?? []), layer]);
  return [...groups.values()];
}

function toggle(layers) {
  const label = document.createElement("label"), box = document.createElement("input");
  box.type = "checkbox";
  box.addEventListener("change", () => {
    for (const layer of layers) hiddenLayers[box.checked ? "delete" : "add"](layer.id);
    showLayers();
  });
  switches.push({ box, layers });
  label.append(box, " " + layers[0].label.replaceAll("*", ""));
  return label;
}

function showLayers() {
  for (const { id } of figure.layers) svg().getElementById(id).style.display = hiddenLayers.has(id) ? "none" : "";
  for (const { box, layers } of switches) {
    const shown = layers.filter((layer) => !hiddenLayers.has(layer.id)).length;
    box.checked = shown > 0;
    box.indeterminate = shown > 0 && shown < layers.length;
  }
}

function setView(box) {
  view = box;
  svg()?.setAttribute("viewBox", (view ?? whole).join(" "));
}

function onFigure(event) {
  return new DOMPoint(event.clientX, event.clientY).matrixTransform(svg().getScreenCTM().inverse());
}

stage.addEventListener("wheel", (event) => {
  event.preventDefault();
  if (!svg()) return;
  const [x, y, width, height] = view ?? whole, at = onFigure(event);
  const wanted = width * Math.exp(event.deltaY * (event.deltaMode ? 0.05 : 0.002));
  const factor = Math.min(Math.max(wanted, whole[2] / 500), whole[2] * 3) / width;
  setView([at.x - (at.x - x) * factor, at.y - (at.y - y) * factor, width * factor, height * factor]);
}, { passive: false });

let grabbed = null;
stage.addEventListener("pointerdown", (event) => { grabbed = svg() && onFigure(event); });
addEventListener("pointerup", () => { grabbed = null; });
stage.addEventListener("dblclick", () => setView(null));
byId("reset").addEventListener("click", () => setView(null));
stage.addEventListener("pointerleave", () => point(stage));
stage.addEventListener("pointermove", (event) => {
  if (!grabbed) return point(event.target, event);
  const [x, y, width, height] = view ?? whole, at = onFigure(event);
  setView([x + grabbed.x - at.x, y + grabbed.y - at.y, width, height]);
});

function point(target, event) {
  const mark = target.closest("[data-row]");
  highlight(mark?.closest("[id^='links-']") ? mark : null);
  tip.hidden = !mark;
  if (!mark) return;
  const table = figure.tables[mark.closest("[data-table]").dataset.table];
  const row = Object.fromEntries(Object.entries(table).map(([name, cells]) => [name, cells[mark.dataset.row]]));
  const panelId = mark.closest("[id^='panel.']")?.id;
  const panel = figure.layers.find((layer) => layer.panel?.id === panelId)?.panel?.label;
  tip.replaceChildren(...describe(row, mark.querySelector("title")?.textContent, panel));
  tip.style.left = Math.max(0, Math.min(event.clientX + 14, innerWidth - tip.offsetWidth - 4)) + "px";
  tip.style.top = Math.max(0, Math.min(event.clientY + 14, innerHeight - tip.offsetHeight - 4)) + "px";
}

function describe(row, stated, panel) {
  const { chrom, start, end, chrom2, start2, end2, ...rest } = row;
  const number = (text) => Number(text).toLocaleString("en", { maximumFractionDigits: 6 });
  const place = (name, from, to) => name && `${name}:${number(from)}${from === to ? "" : "-" + number(to)}`;
  const entries = [["", stated], [chrom2 ? "from" : "at", place(chrom, start, end)], ["to", place(chrom2, start2, end2)]];
  return [["panel", panel], ...entries, ...Object.entries(rest)].filter(([, text]) => text).map(([name, text]) => {
    const line = document.createElement("tr");
    line.appendChild(document.createElement("th")).textContent = name;
    line.appendChild(document.createElement("td")).textContent = text;
    return line;
  });
}

function highlight(link) {
  if (lit?.link === link) return;
  lit?.layer.classList.remove("dimmed");
  lit?.copy.remove();
  lit = null;
  if (!link) return;
  const layer = link.closest("[id^='links-']"), copy = link.closest("[data-table]").cloneNode(false);
  const bright = copy.appendChild(link.cloneNode(false)), style = getComputedStyle(link);
  copy.removeAttribute("data-table");
  bright.removeAttribute("data-row");
  bright.classList.add("highlight");
  bright.style.stroke = style.fill === "none" ? style.stroke : style.fill;
  bright.style.strokeWidth = style.fill === "none" ? parseFloat(style.strokeWidth) + 1 : 0.8;
  layer.classList.add("dimmed");
  layer.after(copy);
  lit = { link, layer, copy };
}

if (svg()) show(JSON.parse(byId("data").textContent));

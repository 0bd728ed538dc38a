"use strict";
const byId = (id) => document.getElementById(id);
const stage = byId("stage"), tip = byId("tip");
const hiddenLayers = new Set();
let figure = { layers: [], tables: [] };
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
  byId("layers").replaceChildren(...figure.layers.map(toggle));
  setView(view);
}

function toggle(layer) {
  const label = document.createElement("label"), box = document.createElement("input");
  const apply = () => { svg().getElementById(layer.id).style.display = box.checked ? "" : "none"; };
  box.type = "checkbox";
  box.checked = !hiddenLayers.has(layer.id);
  box.addEventListener("change", () => {
    hiddenLayers[box.checked ? "delete" : "add"](layer.id);
    apply();
  });
  apply();
  label.append(box, " " + layer.label.replaceAll("*", ""));
  return label;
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
  tip.replaceChildren(...describe(row, mark.querySelector("title")?.textContent));
  tip.style.left = Math.max(0, Math.min(event.clientX + 14, innerWidth - tip.offsetWidth - 4)) + "px";
  tip.style.top = Math.max(0, Math.min(event.clientY + 14, innerHeight - tip.offsetHeight - 4)) + "px";
}

function describe(row, stated) {
  const { chrom, start, end, chrom2, start2, end2, ...rest } = row;
  const number = (text) => Number(text).toLocaleString("en", { maximumFractionDigits: 6 });
  const place = (name, from, to) => name && `${name}:${number(from)}${from === to ? "" : "-" + number(to)}`;
  const entries = [["", stated], [chrom2 ? "from" : "at", place(chrom, start, end)], ["to", place(chrom2, start2, end2)]];
  return [...entries, ...Object.entries(rest)].filter(([, text]) => text).map(([name, text]) => {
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

"use strict";
// All text from the graph goes in through textContent, so none of it is read as markup.
const data = JSON.parse(document.getElementById("data").textContent);
const byId = (id) => document.getElementById(id);
const state = { view: 0, step: 0, change: 0 };
const RADIUS = 18;
const flipped = ([x, y]) => [x, -y];
const points = data.points.map(flipped);
// Long names go by their first letters in the graph and along the top, if those tell them apart.
const initials = data.vertices.map((name) => [...name].slice(0, name.length > 4 ? 3 : 4).join(""));
const inside = new Set(initials).size === initials.length;
const tags = inside ? initials : data.vertices;
const zooms = new Map();

function add(parent, tag, attributes = {}, text = "") {
  const node = document.createElementNS(parent.namespaceURI, tag);
  for (const [name, value] of Object.entries(attributes)) node.setAttribute(name, value);
  node.textContent = text;
  return parent.appendChild(node);
}

function toward([x, y], [x2, y2], length) {
  const scale = length / (Math.hypot(x2 - x, y2 - y) || 1);
  return [x + (x2 - x) * scale, y + (y2 - y) * scale];
}

function drawArc(svg, { tail, head, two_way, bend, place }, kind) {
  const group = add(svg, "g", { class: kind });
  const [from, to] = [points[tail], points[head]];
  if (tail === head) {
    const [cx, cy] = toward(from, flipped(place), RADIUS + 9);
    add(group, "path", { d: `M ${cx - 14} ${cy} a 14 14 0 1 0 28 0 a 14 14 0 1 0 -28 0` });
    return;
  }
  const [dx, dy] = [to[0] - from[0], to[1] - from[1]];
  const control = [from[0] + dx / 2 - dy * bend, from[1] + dy / 2 + dx * bend];
  const [tip, base] = [toward(to, control, RADIUS + 1), toward(to, control, RADIUS + 12)];
  const [wx, wy] = [(base[1] - tip[1]) * 0.45, (tip[0] - base[0]) * 0.45];
  add(group, "path", { d: `M ${toward(from, control, RADIUS)} Q ${control} ${two_way ? tip : base}` });
  if (!two_way) add(group, "polygon", { points: `${tip} ${base[0] + wx},${base[1] + wy} ${base[0] - wx},${base[1] - wy}` });
}

function drawGraph(view, step, change) {
  const svg = byId("graph");
  svg.replaceChildren();
  view.edges.forEach((arc) => drawArc(svg, arc, "edge"));
  if (change) {
    if (change[0] !== step.pivot) drawArc(svg, { tail: change[0], head: step.pivot, bend: -0.28 }, "left");
    if (change[1] !== step.pivot) drawArc(svg, { tail: step.pivot, head: change[1], bend: -0.28 }, "right");
  }
  view.edges.forEach(({ caption, place: [x, y] }) => add(svg, "text", { x, y: -y, class: "weight" }, caption));
  tags.forEach((name, i) => {
    const [x, y] = points[i];
    const group = add(svg, "g", { class: i === step.pivot ? "pivot" : i < state.step ? "passed" : "" });
    add(group, "circle", { cx: x, cy: y, r: RADIUS });
    add(group, "title", {}, data.vertices[i]);
    const short = name.length > 13 ? name.slice(0, 12) + "…" : name;
    add(group, "text", { x, y: inside ? y : y + RADIUS + 12, class: inside ? "inside" : "outside" }, short);
  });
}

function drawMatrix(view, step, change) {
  const table = byId("matrix");
  const k = step.pivot;
  table.replaceChildren();
  table.classList.toggle("large", data.vertices.length > 10);
  table.classList.toggle("upright", tags.length > 4 && !inside);
  table.classList.toggle("wordy", view.steps.some((s) => s.cells.flat().some(([text]) => text.length > 8)));
  const top = add(table, "tr");
  add(top, "th");
  tags.forEach((name, j) => add(add(top, "th", { scope: "col", class: j === k ? "cross" : "" }), "span", {}, name));
  step.cells.forEach((cells, i) => {
    const row = add(table, "tr");
    add(row, "th", { scope: "row", class: i === k ? "cross" : "" }, data.vertices[i]);
    cells.forEach(([text, zero], j) => {
      const stacked = /^\(\(.*\)\)$/.test(text) ? text.slice(1, -1).replaceAll("), ", ")\n") : text;
      const cell = add(row, "td", { title: text }, stacked.length > 90 ? stacked.slice(0, 89) + "…" : stacked);
      const index = step.changes.findIndex(([u, v]) => u === i && v === j);
      const roles = change ? { new: change, star: [k, k], left: [change[0], k], right: [k, change[1]] } : {};
      const role = Object.keys(roles).find((name) => roles[name][0] === i && roles[name][1] === j);
      const kinds = [zero && "zero", (i === k || j === k) && "cross", index >= 0 && "changed", role];
      cell.className = kinds.filter(Boolean).join(" ");
      if (index < 0) return;
      cell.onclick = () => show({ change: index });
      // The working uses the pivot's row and column as they were before this round.
      if (role && (i === k || j === k)) cell.prepend(add(cell, "small", {}, `was ${step.changes[index][2].slice(0, 24)}`));
    });
  });
}

// One scale for all the steps of a view, at which its fullest matrix fits if it can stay legible.
function fitMatrix(view) {
  const table = byId("matrix");
  if (!zooms.has(view)) {
    table.style.zoom = 1;
    drawMatrix(view, view.steps.at(-1));
    const room = Math.min((0.9 * byId("scroller").clientWidth) / table.offsetWidth, (0.66 * innerHeight) / table.offsetHeight);
    zooms.set(view, Math.max(0.56, Math.min(1, room)));
  }
  table.style.zoom = zooms.get(view);
}

function listChanges(step) {
  const list = byId("changes");
  const hadFocus = list.contains(document.activeElement);
  list.replaceChildren();
  byId("working").hidden = !step.changes.length;
  step.changes.forEach(([u, v, ...terms], index) => {
    const button = add(add(list, "li"), "button", { "aria-current": index === state.change });
    add(button, "b", {}, `${data.vertices[u]} → ${data.vertices[v]}`);
    ["old", "left", "star", "right", "new"].forEach((role, t) => {
      button.append(["", " ⊕ ", " ⊗ ", " ⊗ ", " = "][t]);
      add(button, "span", { class: role }, terms[t]);
    });
    button.onclick = () => show({ change: index });
    if (hadFocus && index === state.change) button.focus({ preventScroll: true });
  });
}

function show(wanted) {
  Object.assign(state, { change: 0 }, wanted);
  const view = data.views[state.view];
  const last = view.steps.length - 1;
  state.step = Math.max(0, Math.min(last, state.step));
  const step = view.steps[state.step];
  Object.assign(byId("slider"), { max: last, value: state.step });
  byId("back").disabled = state.step === 0;
  byId("forward").disabled = state.step === last;
  byId("counter").textContent = `${state.step} / ${last}`;
  byId("sentence").textContent = step.sentence;
  byId("legend").textContent = view.legend;
  [...byId("views").children].forEach((button, i) => button.setAttribute("aria-pressed", i === state.view));
  drawGraph(view, step, step.changes[state.change]);
  fitMatrix(view);
  drawMatrix(view, step, step.changes[state.change]);
  const [scroller, pivot] = [byId("scroller"), document.querySelector("th.cross")];
  const middle = (node) => node.getBoundingClientRect().left + node.getBoundingClientRect().width / 2;
  if (pivot) scroller.scrollLeft += middle(pivot) - middle(scroller);
  listChanges(step);
}

data.views.forEach((view, i) => (add(byId("views"), "button", {}, view.name).onclick = () => show({ view: i })));
byId("slider").oninput = (event) => show({ step: Number(event.target.value) });
byId("back").onclick = () => show({ step: state.step - 1 });
byId("forward").onclick = () => show({ step: state.step + 1 });
document.addEventListener("keydown", (event) => {
  const move = { ArrowLeft: -1, ArrowRight: 1, PageUp: -1, PageDown: 1, Home: -Infinity, End: Infinity }[event.key];
  if (move === undefined || event.altKey || event.metaKey) return;
  event.preventDefault();
  show({ step: state.step + move });
});
addEventListener("resize", () => (zooms.clear(), show({ change: state.change })));
show({});

"use strict";
// All text from the graph goes in through textContent, so none of it is read as markup.
const byId = (id) => document.getElementById(id);
const data = JSON.parse(byId("data").textContent);
const text = (index) => data.texts[index < 0 ? ~index : index];
const RADIUS = 18;
const points = data.points.map(([x, y]) => [x, -y]);
// Long names go by their first letters in the graph and along the top, if those tell them apart.
const initials = data.vertices.map((name) => [...name].slice(0, name.length > 4 ? 3 : 4).join(""));
const inside = new Set(initials).size === initials.length;
const tags = inside ? initials : data.vertices;

function add(parent, tag, attributes = {}, content = "") {
  const node = document.createElementNS(parent.namespaceURI, tag);
  for (const [name, value] of Object.entries(attributes)) node.setAttribute(name, value);
  node.textContent = content;
  return parent.appendChild(node);
}

// Makes a node answer to a click, Enter or the space bar. Its key finds it again after a redraw.
function pressable(node, key, action, tabbed = true) {
  node.dataset.key = key;
  node.setAttribute("tabindex", tabbed ? 0 : -1);
  node.onclick = action;
  node.onkeydown = (event) => ["Enter", " "].includes(event.key) && (event.preventDefault(), action());
}

function toward([x, y], [x2, y2], length) {
  const scale = length / (Math.hypot(x2 - x, y2 - y) || 1);
  return [x + (x2 - x) * scale, y + (y2 - y) * scale];
}

function drawArc(svg, [tail, head, twoWay, bend, , x, y], kind) {
  const group = add(svg, "g", { class: kind });
  const [from, to] = [points[tail], points[head]];
  if (tail === head) {
    const [cx, cy] = toward(from, x === undefined ? [from[0], -999] : [x, -y], RADIUS + 9);
    add(group, "path", { d: `M ${cx - 14} ${cy} a 14 14 0 1 0 28 0 a 14 14 0 1 0 -28 0` });
    return;
  }
  const [dx, dy] = [to[0] - from[0], to[1] - from[1]];
  const control = [from[0] + dx / 2 - dy * bend, from[1] + dy / 2 + dx * bend];
  const [tip, base] = [toward(to, control, RADIUS + 1), toward(to, control, RADIUS + 12)];
  const [wx, wy] = [(base[1] - tip[1]) * 0.45, (tip[0] - base[0]) * 0.45];
  add(group, "path", { d: `M ${toward(from, control, RADIUS)} Q ${control} ${twoWay ? tip : base}` });
  if (!twoWay) add(group, "polygon", { points: `${tip} ${base[0] + wx},${base[1] + wy} ${base[0] - wx},${base[1] - wy}` });
}

// The arc from u to v, along the line that is drawn for that edge.
function edgeArc(edges, u, v) {
  const forward = edges.find(([tail, head]) => tail === u && head === v);
  if (forward) return [u, v, 0, ...forward.slice(3)];
  return [u, v, 0, -(edges.find(([tail, head]) => tail === v && head === u)?.[3] ?? 0)];
}

const edgesOf = (path) => path.slice(1).map((v, i) => [path[i], v]);

// marks.edges are [u, v, kind] in the graph; marks.hops are dashed, and stand for whole paths.
function drawGraph(svg, edges, marks, choose) {
  const { edges: lit = [], hops = [], kinds = () => "", title } = marks;
  svg.replaceChildren();
  edges.forEach((arc) => drawArc(svg, arc, "edge"));
  lit.forEach(([u, v, kind]) => drawArc(svg, edgeArc(edges, u, v), `lit ${kind}`));
  hops.forEach(([u, v, kind]) => u === v || drawArc(svg, [u, v, 0, -0.28], `hop ${kind}`));
  edges.forEach(([, , , , caption, x, y]) => add(svg, "text", { x, y: -y, class: "weight" }, text(caption)));
  tags.forEach((name, i) => {
    const [x, y] = points[i];
    const group = add(svg, "g", { class: `vertex ${kinds(i)}`, role: "button" });
    add(group, "circle", { cx: x, cy: y, r: RADIUS });
    add(group, "title", {}, data.vertices[i]);
    const short = name.length > 13 ? name.slice(0, 12) + "…" : name;
    add(group, "text", { x, y: inside ? y : y + RADIUS + 12, class: inside ? "inside" : "outside" }, short);
    pressable(group, `${svg.id} ${i}`, () => choose(i));
  });
  if (title) add(svg, "text", { x: 0, y: -212, class: "title" }, title);
}

// The graph is drawn in pixels, so its text has one size, and each label is measured for its place.
const MOST_WEIGHTS = 60;
const ALONG = [0.5, 0.42, 0.58, 0.34, 0.66, 0.27, 0.73, 0.2, 0.8]; // places for a weight, best first
const DIRECTIONS = Array.from({ length: 16 }, (_, i) => [Math.sin((i * Math.PI) / 8), Math.cos((i * Math.PI) / 8)]);
const inside = data.tags.every((tag) => /^(?:[ -\u2e7f]{1,3}|.{1,2})$/u.test(tag));
const RADIUS = inside ? 17 : 9;

const distance = ([x, y], [x2, y2]) => Math.hypot(x2 - x, y2 - y);
const clamp = (x, low, high) => Math.max(low, Math.min(high, x));
const edgesOf = (path) => path.slice(1).map((v, i) => [path[i], v]);
const least = (items, cost) => items.map((x) => [cost(x), x]).reduce((a, b) => (b[0] < a[0] ? b : a));

function toward([x, y], [x2, y2], length) {
  const scale = length / (Math.hypot(x2 - x, y2 - y) || 1);
  return [x + (x2 - x) * scale, y + (y2 - y) * scale];
}

// The layout, stretched over the room and eased apart. A start and an end get a corner each.
function pointsIn(width, height, top, terminals) {
  const side = Math.min(width / 6, inside ? 48 : 52) + (terminals ? 24 : 0);
  const room = [[side, width - side], [height - 44, top + 44]];
  const axes = room.map(([low, high], axis) => {
    const values = data.points.map((point) => point[axis]);
    const [middle, span] = [(Math.max(...values) + Math.min(...values)) / 2, Math.max(...values) - Math.min(...values)];
    return values.map((x) => (low + high) / 2 + ((x - middle) / Math.max(span, 0.8)) * (high - low));
  });
  const points = axes[0].map((x, i) => [x, axes[1][i]]);
  const gap = Math.min(90, 0.75 * Math.sqrt(((width - 2 * side) * (height - top - 88)) / points.length));
  for (let round = 0; round < 40; round++) {
    points.forEach((point, i) => {
      for (const other of points.filter((other, j) => j !== i && distance(point, other) < gap)) point = toward(point, other, -1.5);
      points[i] = point.map((x, axis) => clamp(x, Math.min(...room[axis]), Math.max(...room[axis])));
    });
  }
  return terminals ? [...points, [24, top + 24], [width - 24, height - 24]] : points;
}

// A quadratic curve, whose control point is `bend` times its length to the side.
function curve(from, to, bend) {
  const [dx, dy] = [to[0] - from[0], to[1] - from[1]];
  const at = (t) => [from[0] + t * dx - 2 * t * (1 - t) * dy * bend, from[1] + t * dy + 2 * t * (1 - t) * dx * bend];
  const samples = Array.from({ length: 25 }, (_, i) => at(i / 24));
  return { from, to, at, samples, control: [from[0] + dx / 2 - dy * bend, from[1] + dy / 2 + dx * bend] };
}

// Each edge bends as little as keeps it off other vertices, and a loop points away from the rest.
function shapesOf(points, edges) {
  const has = (u, v) => edges.some((edge) => edge.u === u && edge.v === v);
  return edges.map((edge) => {
    const { u, v } = edge;
    const others = points.filter((_, i) => i !== u && i !== v);
    if (u === v) {
      const spots = DIRECTIONS.map(([dx, dy]) => [points[u][0] + dx * (RADIUS + 8), points[u][1] - dy * (RADIUS + 8)]);
      const near = others.filter((other) => has(u, points.indexOf(other)) || has(points.indexOf(other), u));
      const [, centre] = least(spots, (spot) => -Math.min(999, ...near.map((other) => distance(spot, toward(points[u], other, RADIUS)))));
      return { ...edge, from: points[u], centre, samples: DIRECTIONS.map(([dx, dy]) => [centre[0] + 13 * dx, centre[1] + 13 * dy]) };
    }
    const bends = has(v, u) ? [0.14, 0.26, 0.38] : [0, 0.15, -0.15, 0.3, -0.3];
    const touched = ({ samples }) => others.filter((other) => samples.some((spot) => distance(spot, other) < RADIUS + 8)).length;
    return { ...edge, ...least(bends.map((bend) => curve(points[u], points[v], bend)), touched)[1] };
  });
}

function drawArc(svg, { from, to, control, centre, twoWay }, kind) {
  const group = add(svg, "g", { class: kind });
  if (centre) return add(group, "path", { d: `M ${centre[0] - 13} ${centre[1]} a 13 13 0 1 0 26 0 a 13 13 0 1 0 -26 0` });
  const [tip, base] = [toward(to, control, RADIUS + 1), toward(to, control, RADIUS + 12)];
  const [wx, wy] = [(base[1] - tip[1]) * 0.45, (tip[0] - base[0]) * 0.45];
  add(group, "path", { d: `M ${toward(from, control, RADIUS)} Q ${control} ${twoWay ? tip : base}` });
  if (!twoWay) add(group, "polygon", { points: `${tip} ${base[0] + wx},${base[1] + wy} ${base[0] - wx},${base[1] - wy}` });
}

// The arc from u to v, along the line that is drawn for that edge.
function arcAlong(shapes, u, v) {
  const forward = shapes.find((shape) => shape.u === u && shape.v === v);
  const back = shapes.find((shape) => shape.u === v && shape.v === u);
  return forward ? { ...forward, twoWay: false } : back && { ...back, from: back.to, to: back.from, twoWay: false };
}

// Puts each label where it touches no vertex and no other label, and crosses the fewest lines.
function labeller(width, height, points, shapes) {
  const taken = points.map(([x, y]) => [x, y, RADIUS + 2, RADIUS + 2]);
  const covers = ([x, y, w, h], [x2, y2, w2 = 0, h2 = 0]) => Math.abs(x - x2) < w + w2 && Math.abs(y - y2) < h + h2;
  return (node, spotsFor, own) => {
    const size = node.getBBox();
    const [w, h] = [size.width / 2 + 2, size.height / 2 + 1];
    const boxes = spotsFor(w, h).map(([x, y]) => [clamp(x, w, width - w), clamp(y, h, height - h), w, h]);
    const free = boxes.filter((box) => !taken.some((other) => covers(box, other)));
    if (!free.length) return false;
    const crossings = (box) => shapes.filter((shape) => shape !== own && shape.samples.some((spot) => covers(box, spot))).length;
    const hidden = ([x, y]) => shapes.filter((shape) => !own && shape.caption && covers([x, y, w + 10, h + 6], shape.samples[12])).length;
    const [, box] = least(free, (box) => crossings(box) + 2 * hidden(box) + boxes.indexOf(box) / 20);
    taken.push(box);
    node.setAttribute("x", box[0]);
    node.setAttribute("y", box[1]);
    return true;
  };
}

const around = ([x, y], radii) => (w, h) =>
  radii.flatMap((r) => DIRECTIONS.map(([dx, dy]) => {
    const reach = Math.min((r + w) / Math.abs(dx), (r + h) / Math.abs(dy));
    return [x + dx * reach, y + dy * reach];
  }));

// edges are {u, v, twoWay, caption}. marks.edges are [u, v, kind]; marks.hops stand for whole paths.
// Returns how many weights found no room.
function drawGraph(svg, edges, marks, choose) {
  const { edges: lit = [], hops = [], kinds = () => "", title, terminals } = marks;
  const { width, height } = svg.getBoundingClientRect();
  const points = pointsIn(width, height, title ? 24 : 0, terminals);
  const shapes = shapesOf(points, edges);
  const place = labeller(width, height, points, shapes);
  svg.replaceChildren();
  shapes.forEach((shape) => drawArc(svg, shape, "edge"));
  lit.forEach(([u, v, kind]) => arcAlong(shapes, u, v) && drawArc(svg, arcAlong(shapes, u, v), `lit ${kind}`));
  hops.forEach(([u, v, kind]) => u === v || drawArc(svg, curve(points[u], points[v], -0.28), `hop ${kind}`));
  if (title) place(add(svg, "text", { class: "title", x: width / 2, y: 14 }, cut(title, width / 9.5)), () => [[width / 2, 14]]);

  points.forEach(([x, y], i) => {
    const isVertex = i < data.tags.length;
    const group = add(svg, "g", isVertex ? { class: `vertex ${kinds(i)}`, role: "button" } : { class: "terminal" });
    const name = isVertex ? data.tags[i] : ["start", "end"][i - data.tags.length];
    add(group, "circle", { cx: x, cy: y, r: RADIUS });
    if (data.ends?.includes(i)) add(group, "circle", { cx: x, cy: y, r: RADIUS - 3 });
    if (data.source?.includes(i)) drawArc(group, curve([x - RADIUS - 38, y], [x, y], 0), "arrival");
    add(group, "title", {}, data.vertices[i] ?? name);
    const label = add(group, "text", { x, y, class: inside && isVertex ? "inside" : "outside" }, name);
    if (!(inside && isVertex)) place(label, around([x, y], [RADIUS + 3, RADIUS + 10, RADIUS + 20, RADIUS + 34, RADIUS + 50]));
    if (isVertex) pressable(group, `${svg.id} ${i}`, () => choose(i));
  });

  const captioned = shapes.filter((shape) => shape.caption);
  if (captioned.length > MOST_WEIGHTS) return captioned.length;
  return captioned.filter((shape) => {
    const label = add(svg, "text", { class: "weight" });
    const beside = (w, h) => [0, 6].flatMap((gap) => ALONG.flatMap((t) => around(shape.at(t), [gap])(w, h).filter((_, i) => i % 2 === 0)));
    const spots = shape.centre ? around(shape.centre, [13, 22, 32]) : (w, h) => [...ALONG.map(shape.at), ...beside(w, h)];
    if ([44, 24, 12].some((most) => place(put(label, cut(shape.caption, most)), spots, shape))) return false;
    label.remove();
    return true;
  }).length;
}

const THROUGH_PIVOT = "old ⊕ to the pivot ⊗ star(round trips at it) ⊗ from it = new";
const ALONG_AN_EDGE = "kept ⊕ to a neighbour ⊗ its edge = new";
// `row` names the rows of a search from one source; `sourced` ones have a run for each source.
const ALGORITHMS = {
  floyd: { name: "Floyd", title: "Floyd's closure", rule: THROUGH_PIVOT, pivots: true },
  squaring: { name: "Squaring", title: "Repeated squaring", rule: "old ⊕ to a vertex between ⊗ from it = new" },
  bellman: { name: "Bellman-Ford", title: "Bellman-Ford's rounds", rule: ALONG_AN_EDGE, sourced: true, row: (frame, r) => (r > places.length ? "limit" : `round ${r}`) },
  dijkstra: { name: "Dijkstra", title: "Dijkstra's search", rule: ALONG_AN_EDGE, sourced: true, row: (frame) => `settle ${data.tags[frame.pivot]}` },
  elimination: { name: "Elimination", title: "Elimination of vertices", rule: THROUGH_PIVOT, pivots: true, removes: true },
  centre: { name: "Centre", title: "The centre of a graph" },
  bottleneck: { name: "Bottleneck", title: "The bottleneck of a graph" },
  merges: { name: "Merges", title: "Merging fronts", sourced: true },
  propagation: { name: "Propagation", title: "One vertex at a time", row: (frame, r) => `step ${r}` },
  failure: { name: "A law fails", title: "When a law fails", sourced: true },
};
const REMEMBERED = ["view", "algorithm", "source", "step"];

const state = { view: 0, algorithm: "floyd", source: data.source?.[0] ?? 0, ends: data.ends, step: 0, change: 0, target: null, path: 0 };
const untitled = document.title === ALGORITHMS.floyd.title;
const names = (path) => path.map((v) => data.vertices[v]).join(" → ");
const offers = (view, key) => key in view.runs && (key !== "failure" || fails(view));

// A frame with only words stands in for a run that there is not.
function currentRun(view, algorithm) {
  const runs = view.runs[state.algorithm];
  if (typeof runs === "string") return [{ words: `${algorithm.name} does not apply. ${runs}` }];
  const run = runs[algorithm.sourced ? state.source : 0];
  return run.length ? run : [{ words: `No wrong answer came to light from ${data.vertices[state.source]}.` }];
}

// Returns how many weights found no room.
function drawGraphs(view, algorithm, frame) {
  const marks = marksOf(view, algorithm, frame);
  const choose = (source) => show({ source, step: algorithm.sourced ? 0 : state.step });
  const canvases = [...byId("graphs").children];
  canvases.forEach((svg, i) => {
    svg.toggleAttribute("hidden", i >= (frame.panels?.length ?? 1));
    svg.replaceChildren();
  });
  if (algorithm.removes && frame.cells && !frame.diverges) {
    const edges = remainingEdges(view);
    const lone = state.step >= places.length && edges.length ? edges[0] : null;
    const total = view.total === undefined || !isAsGiven() ? "" : ` = ${text(view.total)}`;
    if (lone) put(byId("answer"), `From start to end: ${lone.caption}${total}`);
    if (lone) marks.edges = [[lone.u, lone.v, "new"]];
    return drawGraph(canvases[0], edges, { ...marks, hops: [], terminals: true }, choose);
  }
  const edges = edgesIn(view, view.weights);
  if (!frame.panels) return drawGraph(canvases[0], edges, marks, choose);
  const draw = ([title, kind, paths], i) =>
    drawGraph(canvases[i], edges, { ...marks, edges: lit(paths.flatMap(edgesOf), kind), title: text(title) }, choose);
  return Math.max(...frame.panels.map(draw));
}

function addChoice(title, key, index) {
  const button = add(add(byId("changes"), "li"), "button", { "aria-current": index === state[key], "data-key": `${key} ${index}` });
  add(button, "b", {}, title);
  button.onclick = () => show({ target: state.target, [key]: index });
  return button;
}

function listChanges(algorithm, frame) {
  const parts = ["old", "left", ...(algorithm.pivots ? ["star"] : []), "right", "new"];
  algorithm.rule.split(/( [⊕⊗=] )/).forEach((piece, i) => add(byId("rule"), "span", { class: i % 2 ? "" : parts[i / 2] }, piece));
  frame.changes.forEach(([u, v, old, result, count, ...terms], index) => {
    const button = addChoice(names([u, v]), "change", index);
    const append = (sign, part, value) => (button.append(sign), add(button, "span", { class: part }, text(value)));
    append("", "old", old);
    for (const [, ...factors] of terms) factors.forEach((factor, f) => append(f ? " ⊗ " : " ⊕ ", parts[f + 1], factor));
    append(count > terms.length ? ` ⊕ ${count - terms.length} more = ` : " = ", "new", result);
  });
}

function listPaths(view, frame) {
  const pair = `from ${data.vertices[state.source]} to ${data.vertices[state.target]}`;
  const paths = !fails(view) && view.paths?.[state.source][state.target];
  const entry = text((frame.cells[state.source] ?? frame.cells[0])[state.target]);
  if (!byId("answer").textContent) put(byId("answer"), `${names([state.source, state.target])}: ${entry}`);
  if (!view.reach[state.source][state.target]) put(byId("rule"), `There is no path ${pair}.`);
  else if (!paths) put(byId("rule"), `This entry comes from all the walks ${pair}, along the marked edges.`);
  else put(byId("rule"), `Behind the entry ${pair}:`);
  (paths || []).forEach(([path, weight], index) => add(addChoice(names(path), "path", index), "span", { class: "new" }, text(weight)));
}

function listOffers(frame) {
  put(byId("rule"), `What the neighbours of ${data.vertices[frame.pivot]} offer:`);
  for (const [u, arc, value] of frame.offers) {
    const item = add(byId("changes"), "li", { class: "offer" });
    add(item, "b", {}, data.vertices[u] + (text(arc) && `, over the arc ${text(arc)}:`));
    add(item, "span", { class: value === frame.cells[0][frame.pivot] ? "new" : "" }, text(value));
  }
}

function hintFor(view, algorithm, frame, crowdedOut) {
  const hints = [
    fails(view) && !frame.panels && "This algebra does not distribute, so these answers can be wrong: see “A law fails”.",
    frame.reaches && `Shaded: what ${data.vertices[state.source]} reaches.`,
    frame.again && "Step on, and it goes round again.",
    (algorithm.sourced || frame.reaches) && typeof view.runs[state.algorithm] !== "string" && "Choose a vertex to start from it.",
    algorithm.removes && "Choose a vertex as the start, and a column as the end.",
    frame.result && "Choose an entry to see it in full, with the paths behind it.",
    crowdedOut > 0 && "Not every weight has room on the graph.",
  ];
  return hints.filter(Boolean).join(" ");
}

function legendFor(view, frame) {
  if (frame.reaches) return "1: the row's vertex reaches the column's within this length; 0: it does not";
  if (frame.keeps) return "1: the edge from the row to the column is kept; 0: it is dropped, or there is none";
  return frame.cells ? view.legend : "";
}

function drawSwitches(view) {
  [...byId("views").children].forEach((button, i) => button.setAttribute("aria-pressed", i === state.view));
  for (const button of byId("algorithms").children) {
    button.setAttribute("aria-pressed", button.value === state.algorithm);
    button.classList.toggle("idle", typeof view.runs[button.value] === "string");
    button.hidden = !offers(view, button.value);
  }
}

// The address holds the step, so a reload or a link comes back to it. A notebook's frame has none.
function remember() {
  if (location.protocol === "about:") return;
  history.replaceState(null, "", `#${new URLSearchParams(REMEMBERED.map((key) => [key, state[key]]))}`);
}

function remembered() {
  const given = new URLSearchParams(location.hash.slice(1));
  const known = { view: Object.keys(data.views), algorithm: Object.keys(ALGORITHMS), source: Object.keys(places) };
  const isValid = (key) => known[key]?.includes(given.get(key)) ?? /^\d+$/.test(given.get(key));
  return Object.fromEntries(REMEMBERED.filter(isValid).map((key) => [key, key === "algorithm" ? given.get(key) : Number(given.get(key))]));
}

function show(wanted) {
  const focused = document.activeElement?.dataset?.key;
  Object.assign(state, { change: 0, target: null, path: 0 }, wanted);
  const view = data.views[state.view];
  if (!offers(view, state.algorithm)) state.algorithm = Object.keys(view.runs)[0];
  if (wanted.algorithm === "failure" && fails(view) && !view.runs.failure[state.source].length) {
    state.source = view.runs.failure.findIndex((run) => run.length);
  }
  const algorithm = ALGORITHMS[state.algorithm];
  const run = currentRun(view, algorithm);
  const last = run.length - 1;
  if (state.step === last + 1) state.step = run[last].again ?? last;
  state.step = Math.max(0, Math.min(last, state.step));
  const frame = run[state.step];
  Object.assign(byId("slider"), { max: last, value: state.step });
  byId("back").disabled = state.step === 0;
  byId("forward").disabled = state.step === last && !frame.again;
  if (untitled) document.querySelector("h1").textContent = algorithm.title;
  byId("counter").textContent = `${state.step} / ${last}`;
  put(byId("sentence"), frame.words ?? text(frame.sentence));
  put(byId("legend"), legendFor(view, frame));
  for (const id of ["answer", "rule", "changes"]) byId(id).replaceChildren();
  document.querySelector("main").className = frame.panels?.length > 1 ? "compared" : "";
  drawSwitches(view);
  fitMatrix(algorithm, run, state.step);
  drawMatrix(algorithm, run, state.step);
  centrePivot();
  put(byId("hint"), hintFor(view, algorithm, frame, drawGraphs(view, algorithm, frame)));
  if (frame.result && state.target !== null) listPaths(view, frame);
  else if (frame.offers?.length) listOffers(frame);
  else if (frame.changes?.length) listChanges(algorithm, frame);
  remember();
  if (focused) document.querySelector(`[data-key="${focused}"]`)?.focus({ preventScroll: true });
}

data.views.forEach((view, i) => (add(byId("views"), "button", {}, view.name).onclick = () => show({ view: i })));
for (const [key, { name }] of Object.entries(ALGORITHMS)) {
  add(byId("algorithms"), "button", { value: key }, name).onclick = () => show({ algorithm: key, step: 0 });
}
byId("slider").oninput = (event) => show({ step: Number(event.target.value) });
byId("back").onclick = () => show({ step: state.step - 1 });
byId("forward").onclick = () => show({ step: state.step + 1 });
document.addEventListener("keydown", (event) => {
  const move = { ArrowLeft: -1, ArrowRight: 1, PageUp: -1, PageDown: 1, Home: -Infinity, End: Infinity }[event.key];
  if (move === undefined || event.altKey || event.metaKey) return;
  event.preventDefault();
  show({ step: state.step + move });
});
addEventListener("resize", () => (fits.clear(), show({ ...state })));
addEventListener("hashchange", () => show(remembered()));
show(remembered());

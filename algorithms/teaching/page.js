const THROUGH_PIVOT = "old ⊕ to the pivot ⊗ star(round trips at it) ⊗ from it = new";
const ALONG_AN_EDGE = "kept ⊕ to a neighbour ⊗ its edge = new";
// `row` names the rows of a search from one source; `sourced` ones have a run for each source.
const ALGORITHMS = {
  floyd: { name: "Floyd", title: "Floyd's closure", rule: THROUGH_PIVOT, pivots: true },
  squaring: { name: "Squaring", title: "Repeated squaring", rule: "old ⊕ to a vertex between ⊗ from it = new" },
  bellman: { name: "Bellman-Ford", title: "Bellman-Ford's rounds", rule: ALONG_AN_EDGE, sourced: true, row: (frame, r) => (r > tags.length ? "limit" : `round ${r}`) },
  dijkstra: { name: "Dijkstra", title: "Dijkstra's search", rule: ALONG_AN_EDGE, sourced: true, row: (frame) => `settle ${tags[frame.pivot]}` },
  elimination: { name: "Elimination", title: "Elimination of vertices", rule: THROUGH_PIVOT, pivots: true, removes: true },
  centre: { name: "Centre", title: "The centre of a graph" },
  bottleneck: { name: "Bottleneck", title: "The bottleneck of a graph" },
  merges: { name: "Merges", title: "Merging fronts", sourced: true },
  failure: { name: "A law fails", title: "When a law fails", sourced: true },
};
const state = { view: 0, algorithm: "floyd", source: 0, step: 0, change: 0, target: null, path: 0 };
const untitled = document.title === ALGORITHMS.floyd.title;
const names = (path) => path.map((v) => data.vertices[v]).join(" → ");
const lit = (edges, kind) => edges.map(([u, v]) => [u, v, kind]);
const fails = (view) => Array.isArray(view.runs.failure) && view.runs.failure.length > 0;
const allEdges = (view) => view.edges.flatMap(([u, v, twoWay]) => (twoWay ? [[u, v], [v, u]] : [[u, v]]));
const onWalks = (view, from, to) => allEdges(view).filter(([u, v]) => view.reach[from][u] && view.reach[v][to]);

// A frame with only words stands in for a run that there is not.
function currentRun(view, algorithm) {
  const runs = view.runs[state.algorithm];
  if (typeof runs === "string") return [{ words: `${algorithm.name} does not apply. ${runs}` }];
  const run = runs[algorithm.sourced ? state.source : 0];
  return run.length ? run : [{ words: `No better path than Bellman-Ford's came to light from ${data.vertices[state.source]}.` }];
}

function pathsBehind(view) {
  if (state.target === null) return [];
  if (!view.paths || fails(view)) return lit(onWalks(view, state.source, state.target), "new");
  const paths = view.paths[state.source][state.target].map(([path]) => edgesOf(path));
  return [...lit(paths.flat(), "other"), ...lit(paths[state.path] ?? [], "new")];
}

function marksOf(view, algorithm, frame) {
  const [edges, hops] = [[], []];
  const hop = (u, k, v) => hops.push([u, k, "left"], [k, v, "right"]);
  (frame.changes ?? []).forEach(([u, v, , , , ...terms], index) => {
    const current = index === state.change;
    if (algorithm.row) edges.push(...terms.map(([k]) => [k, v, current ? "right" : "other"]));
    else if (current && terms.length) hop(u, terms[0][0], v);
  });
  if (frame.joins) hop(...frame.joins);
  if (frame.keeps) edges.push(...lit(allEdges(view).filter(([u, v]) => frame.cells[u][v] >= 0), "new"));
  if (frame.cycle) edges.push(...lit(edgesOf(frame.cycle), "new"));
  else if (frame.diverges && frame.pivot !== null) edges.push(...lit(onWalks(view, frame.pivot, frame.pivot), "new"));
  if (frame.result) edges.push(...pathsBehind(view));
  const passed = (i) => {
    if (frame.reaches) return frame.cells[state.source][i] >= 0;
    return state.algorithm === "floyd" ? i < state.step : frame.marked?.includes(i);
  };
  const kinds = (i) => {
    const isSource = i === state.source && (algorithm.sourced || frame.reaches || frame.result);
    const isPivot = i === frame.pivot || (frame.reaches && frame.marked.includes(i));
    return [isSource && "source", isPivot ? "pivot" : passed(i) && (algorithm.removes ? "gone" : "passed")].filter(Boolean).join(" ");
  };
  return { edges, hops, kinds };
}

function drawGraphs(view, algorithm, frame) {
  const marks = marksOf(view, algorithm, frame);
  const choose = (source) => show({ source, step: algorithm.sourced ? 0 : state.step });
  byId("rival").toggleAttribute("hidden", !frame.compared);
  byId("figure").hidden = Boolean(frame.compared);
  if (!frame.compared) return drawGraph(byId("graph"), frame.graph ?? view.edges, marks, choose);
  const [found, better, isBest, search] = frame.compared;
  const draw = (id, [path, weight], kind, title) =>
    drawGraph(byId(id), view.edges, { ...marks, edges: lit(edgesOf(path), kind), title: `${title}: ${text(weight)}` }, choose);
  draw("graph", found, "new", `${search} finds`);
  draw("rival", better, "right", isBest ? "The best path" : "A better path");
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
    const put = (sign, part, value) => (button.append(sign), add(button, "span", { class: part }, text(value)));
    put("", "old", old);
    for (const [, ...factors] of terms) factors.forEach((factor, f) => put(f ? " ⊗ " : " ⊕ ", parts[f + 1], factor));
    put(count > terms.length ? ` ⊕ ${count - terms.length} more = ` : " = ", "new", result);
  });
}

function listPaths(view) {
  const pair = `from ${data.vertices[state.source]} to ${data.vertices[state.target]}`;
  const paths = !fails(view) && view.paths?.[state.source][state.target];
  if (!view.reach[state.source][state.target]) byId("rule").textContent = `There is no path ${pair}.`;
  else if (!paths) byId("rule").textContent = `This entry comes from all the walks ${pair}, along the marked edges.`;
  else byId("rule").textContent = `Behind the entry ${pair}:`;
  (paths || []).forEach(([path, weight], index) => add(addChoice(names(path), "path", index), "span", { class: "new" }, text(weight)));
}

function hintFor(view, algorithm, frame) {
  const hints = [
    fails(view) && !frame.compared && "This algebra does not distribute, so these answers can be wrong: see “A law fails”.",
    frame.reaches && `Shaded: what ${data.vertices[state.source]} reaches.`,
    (algorithm.sourced || frame.reaches) && typeof view.runs[state.algorithm] !== "string" && "Choose a vertex to start from it.",
    frame.result && "Choose an entry to see the paths behind it.",
  ];
  return hints.filter(Boolean).join(" ");
}

function drawSwitches(view) {
  [...byId("views").children].forEach((button, i) => button.setAttribute("aria-pressed", i === state.view));
  for (const button of byId("algorithms").children) {
    button.setAttribute("aria-pressed", button.value === state.algorithm);
    button.classList.toggle("idle", typeof view.runs[button.value] === "string");
    button.hidden = button.value === "failure" && !fails(view);
  }
}

function show(wanted) {
  const focused = document.activeElement?.dataset?.key;
  Object.assign(state, { change: 0, target: null, path: 0 }, wanted);
  const view = data.views[state.view];
  if (state.algorithm === "failure" && !fails(view)) state.algorithm = "floyd";
  if (wanted.algorithm === "failure" && !view.runs.failure[state.source].length) {
    state.source = view.runs.failure.findIndex((run) => run.length);
  }
  const algorithm = ALGORITHMS[state.algorithm];
  const run = currentRun(view, algorithm);
  const last = run.length - 1;
  state.step = Math.max(0, Math.min(last, state.step));
  const frame = run[state.step];
  Object.assign(byId("slider"), { max: last, value: state.step });
  byId("back").disabled = state.step === 0;
  byId("forward").disabled = state.step === last;
  if (untitled) document.querySelector("h1").textContent = algorithm.title;
  byId("counter").textContent = `${state.step} / ${last}`;
  byId("sentence").textContent = frame.words ?? text(frame.sentence);
  byId("hint").textContent = hintFor(view, algorithm, frame);
  byId("legend").textContent = frame.cells && !frame.reaches && !frame.keeps ? view.legend : "";
  drawSwitches(view);
  drawGraphs(view, algorithm, frame);
  fitMatrix(algorithm, run, state.step);
  drawMatrix(algorithm, run, state.step);
  centrePivot();
  byId("rule").replaceChildren();
  byId("changes").replaceChildren();
  if (frame.result && state.target !== null) listPaths(view);
  else if (frame.changes?.length) listChanges(algorithm, frame);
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
addEventListener("resize", () => (zooms.clear(), show({ ...state })));
show({});

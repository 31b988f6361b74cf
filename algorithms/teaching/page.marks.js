// What each frame draws on the graph: its edges, and the marks on them.
const places = data.vertices.map((_, i) => i);
const pairs = places.flatMap((u) => places.map((v) => [u, v]));
const lit = (edges, kind) => edges.map(([u, v]) => [u, v, kind]);
const fails = (view) => Array.isArray(view.runs.failure) && view.runs.failure.length > 0;
const allEdges = (view) => pairs.filter(([u, v]) => view.weights[u][v] >= 0);
const onWalks = (view, from, to) => allEdges(view).filter(([u, v]) => view.reach[from][u] && view.reach[v][to]);

// An edge and its reverse of the same weight are one line, except in an automaton.
function edgesIn(view, cells, isPresent = () => true) {
  const isTwoWay = (u, v) => u !== v && cells[u][v] === cells[v][u] && view.kind !== "words";
  return pairs
    .filter(([u, v]) => cells[u][v] >= 0 && isPresent(u) && isPresent(v) && !(u > v && isTwoWay(u, v)))
    .map(([u, v]) => ({ u, v, twoWay: isTwoWay(u, v), caption: view.kind === "bare" ? "" : text(cells[u][v]).replace(/^\((\([^()]*\))\)$/, "$1") }));
}

const isAsGiven = () => state.source === data.source?.[0] && state.ends === data.ends;
const endsOf = (view) => state.ends ?? [view.kind === "words" ? state.source : places.at(-1)];

// The textbook's elimination adds a start and an end, and removes vertices until one edge joins them.
// Its edges are entries of Floyd's table after as many rounds; the last is an entry of the closure.
function remainingEdges(view) {
  const [floyd, n] = [view.runs.floyd[0], places.length];
  const removed = Math.min(state.step, n, floyd.length - 1);
  const { cells } = removed === n ? floyd.at(-1) : floyd[removed];
  const between = (u, v, outer) => (outer >= removed ? (u === v ? [view.one] : []) : [cells[u][v]]);
  const words = (indices, t) => indices.filter((index) => index >= 0).map((index) => text(index) + (view.finals?.[t] ?? ""));
  const edge = (u, v, terms) => {
    return terms.length ? [{ u, v, caption: terms.join(view.kind === "words" ? "|" : " ⊕ ") }] : [];
  };
  const [source, ends] = [state.source, endsOf(view)];
  const emptyPath = (t) => (t === source && removed < n ? [view.one] : []);
  const whole = ends.filter((t) => source < removed && t < removed).flatMap((t) => words([...emptyPath(t), cells[source][t]], t));
  return [
    ...edgesIn(view, cells, (i) => i >= removed),
    ...places.slice(removed).flatMap((v) => edge(n, v, words(between(source, v, source)))),
    ...places.slice(removed).flatMap((u) => edge(u, n + 1, ends.flatMap((t) => words(between(u, t, t), t)))),
    ...edge(n, n + 1, whole),
  ];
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
  if (frame.taken && !frame.cycle) edges.push(...frame.taken.map(([u, v]) => [u, v, v === frame.pivot ? "new" : "other"]));
  if (frame.cycle) edges.push(...lit(edgesOf(frame.cycle), "new"));
  else if (frame.diverges && frame.pivot !== null) edges.push(...lit(onWalks(view, frame.pivot, frame.pivot), "new"));
  if (frame.result) edges.push(...pathsBehind(view));

  const passed = (i) => {
    if (frame.reaches) return frame.cells[state.source][i] >= 0;
    if (frame.taken) return frame.cells[0][i] >= 0;
    if (algorithm.removes) return i < state.step;
    return state.algorithm === "floyd" ? i < state.step : frame.marked?.includes(i);
  };
  const kinds = (i) => {
    const isSource = i === state.source && (algorithm.sourced || frame.reaches || frame.result);
    const isPivot = i === frame.pivot || (frame.reaches && frame.marked.includes(i));
    return [isSource && "source", isPivot ? "pivot" : passed(i) && (algorithm.removes ? "gone" : "passed")].filter(Boolean).join(" ");
  };
  return { edges, hops, kinds };
}

const zooms = new Map();

function drawCell(row, index) {
  const whole = text(index);
  const stacked = /^\(\(.*\)\)$/.test(whole) ? whole.slice(1, -1).replaceAll("), ", ")\n") : whole;
  const cell = add(row, "td", { title: whole }, stacked.length > 90 ? stacked.slice(0, 89) + "…" : stacked);
  cell.classList.toggle("zero", index < 0);
  return cell;
}

function drawFronts(table, frame) {
  for (const [name, ...pairs] of frame.fronts) {
    const row = add(table, "tr");
    add(row, "th", { scope: "row" }, text(name));
    pairs.forEach((pair) => drawCell(row, pair).classList.toggle("changed", pair === frame.pair));
  }
}

// A search from one source shows a row for each step so far. The others show their matrix.
function rowsOf(algorithm, run, step) {
  if (!algorithm.row) return run[step].cells.map((cells, i) => ({ name: data.vertices[i], cells, i }));
  const rows = run.slice(0, step + 1).filter((frame) => !frame.diverges);
  return rows.map((frame, r) => ({
    name: r ? algorithm.row(frame, r) : "start",
    cells: frame.cells[0],
    i: r === rows.length - 1 ? state.source : null,
  }));
}

// The cells that a change reads and writes, by their part in its working.
function rolesOf(algorithm, change) {
  if (!change) return {};
  const [u, v, , , , [k] = []] = change;
  if (algorithm.row || k === undefined) return { new: [u, v] };
  return { new: [u, v], ...(algorithm.pivots && { star: [k, k] }), left: [u, k], right: [k, v] };
}

function drawMatrix(algorithm, run, step) {
  const [table, frame] = [byId("matrix"), run[step]];
  table.replaceChildren();
  table.className = "";
  if (frame.fronts) return drawFronts(table, frame);
  if (!frame.cells) return;
  const k = frame.pivot;
  const gone = (i) => algorithm.removes && i !== k && frame.marked.includes(i);
  const roles = Object.entries(rolesOf(algorithm, frame.changes[state.change]));
  table.classList.toggle("large", data.vertices.length > 10);
  table.classList.toggle("upright", tags.length > 4 && !inside);
  table.classList.toggle("wordy", run.some((f) => f.cells.flat().some((index) => text(index).length > 8)));
  const top = add(table, "tr");
  add(top, "th");
  tags.forEach((name, j) => add(add(top, "th", { scope: "col", class: j === k ? "cross" : "" }), "span", {}, name));
  for (const { name, cells, i } of rowsOf(algorithm, run, step)) {
    const row = add(table, "tr");
    const crossed = i === k && !algorithm.row;
    add(row, "th", { scope: "row", class: crossed ? "cross" : "" }, name);
    cells.forEach((index, j) => {
      const cell = drawCell(row, index);
      const change = frame.changes.findIndex(([u, v]) => u === i && v === j);
      const role = roles.find(([, [u, v]]) => u === i && v === j)?.[0];
      const chosen = frame.result && i === state.source && j === state.target;
      const kinds = [(crossed || j === k) && "cross", (gone(i) || gone(j)) && "gone", change >= 0 && "changed", chosen && "new", role];
      cell.classList.add(...kinds.filter(Boolean));
      if (frame.result && i !== null) {
        pressable(cell, `entry ${i} ${j}`, () => show({ source: i, target: j }), i === state.source);
      } else if (change >= 0) {
        cell.onclick = () => show({ change });
        // The working reads its factors as they were before this round.
        const isFactor = roles.some(([part, [u, v]]) => part !== "new" && u === i && v === j);
        if (isFactor) cell.prepend(add(cell, "small", {}, `was ${text(frame.changes[change][2]).slice(0, 24)}`));
      }
    });
  }
}

// One scale for all the steps of a run, at which its fullest matrix fits if it can stay legible.
function fitMatrix(algorithm, run, step) {
  const table = byId("matrix");
  const fullest = Math.max(step, run.length - (algorithm.removes ? 2 : 1));
  if (!zooms.has(run[fullest])) {
    table.style.zoom = 1;
    drawMatrix(algorithm, run, fullest);
    const room = Math.min((0.9 * byId("scroller").clientWidth) / table.offsetWidth, (0.62 * innerHeight) / table.offsetHeight);
    zooms.set(run[fullest], Math.max(0.56, Math.min(1, room || 1)));
  }
  table.style.zoom = zooms.get(run[fullest]);
}

function centrePivot() {
  const [scroller, pivot] = [byId("scroller"), document.querySelector("th.cross")];
  const middle = (node) => node.getBoundingClientRect().left + node.getBoundingClientRect().width / 2;
  if (pivot) scroller.scrollLeft += middle(pivot) - middle(scroller);
}

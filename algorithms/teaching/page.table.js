const [LARGEST_TYPE, SMALLEST_TYPE] = [17, 12];
const MOST_ROWS = 12; // of a run that adds a row at each step
const fits = new Map();

function drawCell(row, index) {
  const whole = text(index);
  const stacked = /^\(\(.*\)\)$/.test(whole) ? whole.slice(1, -1).replaceAll("), ", ")\n") : whole;
  const cell = add(row, "td", { title: whole }, cut(stacked, 90));
  cell.classList.toggle("zero", index < 0);
  return cell;
}

function drawLists(table, frame) {
  table.className = "lists";
  for (const [name, ...items] of frame.lists) {
    const row = add(table, "tr");
    add(row, "th", { scope: "row" }, cut(text(name), innerWidth / 24));
    items.forEach((item) => drawCell(row, item).classList.toggle("changed", frame.picked?.includes(item) ?? false));
  }
}

// A search from one source shows a row for each step so far. The others show their matrix.
function rowsOf(algorithm, run, step) {
  const names = innerWidth > 110 * places.length && innerWidth > 760 ? data.rows : data.tags;
  if (!algorithm.row) return run[step].cells.map((cells, i) => ({ name: names[i], cells, i }));
  const frames = run.slice(0, step + 1).filter((frame) => !frame.diverges && !frame.summary);
  const rows = frames.map((frame, r) => ({
    name: r ? algorithm.row(frame, r) : "start",
    cells: frame.cells[0],
    i: r === frames.length - 1 ? state.source : null,
    chooser: frame.offers && frame.pivot,
  }));
  return algorithm.sourced ? rows : rows.slice(-MOST_ROWS);
}

// The cells that a change reads and writes, by their part in its working.
function rolesOf(algorithm, change) {
  if (!change) return {};
  const [u, v, , , , [k] = []] = change;
  if (algorithm.row || k === undefined) return { new: [u, v] };
  return { new: [u, v], ...(algorithm.pivots && { star: [k, k] }), left: [u, k], right: [k, v] };
}

function drawHeadings(table, algorithm, pivot) {
  const top = add(table, "tr");
  add(top, "th");
  data.tags.forEach((name, j) => {
    const heading = add(top, "th", { scope: "col", class: j === pivot ? "cross" : "", title: data.vertices[j] });
    add(heading, "span", {}, name);
    if (algorithm.removes) pressable(heading, `end ${j}`, () => show({ ends: [j] }));
  });
}

function drawMatrix(algorithm, run, step) {
  const [table, frame] = [byId("matrix"), run[step]];
  table.replaceChildren();
  table.className = "";
  if (frame.lists) return drawLists(table, frame);
  if (!frame.cells) return;

  const k = frame.offers ? null : frame.pivot;
  const gone = (i) => algorithm.removes && i !== k && frame.marked.includes(i);
  const roles = Object.entries(rolesOf(algorithm, frame.changes[state.change]));
  table.classList.toggle("large", data.vertices.length > 10);
  table.classList.toggle("upright", data.tags.join("").length > innerWidth / 28 && !inside);
  table.classList.toggle("wordy", run.some((f) => f.cells.flat().some((index) => text(index).length > 8)));
  drawHeadings(table, algorithm, k);
  for (const { name, cells, i, chooser } of rowsOf(algorithm, run, step)) {
    const row = add(table, "tr");
    const crossed = i === k && !algorithm.row;
    add(row, "th", { scope: "row", class: crossed ? "cross" : "" }, name);
    cells.forEach((index, j) => {
      const cell = drawCell(row, index);
      const isHere = ([u, v]) => u === i && v === j;
      const change = frame.changes.findIndex(isHere);
      const kinds = {
        cross: crossed || j === k,
        gone: gone(i) || gone(j),
        changed: change >= 0 || j === chooser,
        wrong: frame.wrong?.some(isHere),
        new: frame.result && isHere([state.source, state.target]),
        ...Object.fromEntries(roles.filter(([, place]) => isHere(place))),
      };
      cell.classList.add(...Object.keys(kinds).filter((kind) => kinds[kind]));
      if (frame.result && i !== null) {
        const choose = () => show({ source: i, target: j, ...(algorithm.removes && { ends: [j] }) });
        pressable(cell, `entry ${i} ${j}`, choose, i === state.source);
      } else if (change >= 0) {
        cell.onclick = () => show({ change });
        // The working reads its factors as they were before this round.
        const isFactor = roles.some(([part, place]) => part !== "new" && isHere(place));
        if (isFactor) cell.prepend(add(cell, "small", {}, `was ${cut(text(frame.changes[change][2]), 24)}`));
      }
    });
  }
}

// The step of a run whose table is the widest, going by its characters.
function fullestStep(algorithm, run) {
  const length = (index) => Math.min(text(index).length, 30);
  const widthOf = ({ cells }) => places.reduce((sum, j) => sum + Math.max(...cells.map((row) => length(row[j]))), 0);
  const last = run.length - 1;
  return algorithm.row ? last : least([...run.keys()].slice(0, algorithm.removes && last ? last : undefined), (step) => -widthOf(run[step]))[1];
}

// One size of type and one width for all the steps of a run, so that the graph keeps still.
function fitMatrix(algorithm, run, step) {
  const [table, figure, frame] = [byId("matrix"), byId("figure"), run[step]];
  const key = frame.cells ? run : frame;
  if (!fits.has(key)) {
    const isBeside = innerWidth > 760 && !(frame.panels?.length > 1);
    const room = document.querySelector("main").clientWidth;
    const fitsNow = () => table.offsetWidth <= (isBeside ? 0.52 : 1) * room && table.offsetHeight <= innerHeight - 300;
    let size = LARGEST_TYPE;
    figure.style.width = isBeside ? `${0.52 * room}px` : "";
    drawMatrix(algorithm, run, frame.cells ? fullestStep(algorithm, run) : step);
    for (table.style.fontSize = `${size}px`; size > SMALLEST_TYPE && !fitsNow(); ) table.style.fontSize = `${--size}px`;
    const width = clamp(table.offsetWidth + 30, 0.42 * room, 0.66 * room);
    fits.set(key, [size, isBeside ? `${width}px` : ""]);
  }
  const [size, width] = fits.get(key);
  table.style.fontSize = `${size}px`;
  figure.style.width = width;
}

function centrePivot() {
  const [scroller, pivot] = [byId("scroller"), document.querySelector("th.cross")];
  const middle = (node) => node.getBoundingClientRect().left + node.getBoundingClientRect().width / 2;
  if (pivot) scroller.scrollLeft += middle(pivot) - middle(scroller);
}

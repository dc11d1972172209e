// Joins the mouse, the keys and the buttons to the chart.

const byId = (id) => document.getElementById(id);
const run = await loadRun(JSON.parse(byId("data").textContent));
const canvas = byId("chart");
const chart = new Chart(canvas, run);

// The frame that was last stepped to, while the view is still the one that it gave.
let stepped = null;

function jump(start, stop, mark) {
  chart.mark = mark;
  chart.view(start, stop);
}

function showFinding(finding) {
  const label = finding.label === finding.rule ? "" : `: ${finding.label}`;
  jump(...finding.view, { ...finding, label: finding.rule + label });
}

// A moment, or the interval that ends at it, among the nearest edges of the clock.
function showTime(time, length = 0) {
  const clock = run.pin.sclk.time;
  const at = indexAt(clock, time);
  const reach = 2 * length || Math.max(time - clock[Math.max(at - (length === 0) * 16, 0)], 1000);
  const label = length ? timeText(length) : timeText(time + run.origin);
  const mark = { times: [time - length, time], severity: "good", label };
  jump(time - length - reach, time + reach, mark);
}

// From its first edge until a little after it is latched.
function showFrame(wanted) {
  const { time } = run.frames;
  if (!time.length || Number.isNaN(wanted)) return;
  const index = Math.min(Math.max(Math.round(wanted), 0), time.length - 1);
  const [before, end] = [time[index - 1] ?? run.start, time[index]];
  const clock = run.pin.sclk.time;
  const firstEdge = clock[indexAt(clock, before) + 1];
  const begin = firstEdge < end ? firstEdge : before;
  const value = patternText(run, run.frames, index);
  const mark = { times: [end, end], severity: "good", label: `frame ${index + 1}` };
  jump(begin - (end - begin) / 10, end + (end - begin) / 3, mark);
  stepped = { index, start: chart.start, stop: chart.stop };
  byId("frame").value = index + 1;
  byId("frame-value").textContent = `${value} at ${timeText(end + run.origin)}`;
}

// After the user has moved the view, steps go on from where it now is.
function stepFrame(by) {
  const unmoved = stepped?.start === chart.start && stepped.stop === chart.stop;
  if (unmoved) showFrame(stepped.index + by);
  else showFrame(indexAt(run.frames.time, chart.start) + (by > 0));
}

function readOut({ offsetX, offsetY }) {
  const time = Math.min(Math.max(chart.time(offsetX), chart.start), chart.stop);
  const levels = run.pins.map((pin) => `${pin.name} ${"01XZ"[pin.level[indexAt(pin.time, time)]]}`);
  const latches = patternText(run, run.patterns, indexAt(run.patterns.time, time));
  const inGap = indexAt(run.gaps, time) % 2 === 0;
  const state = inGap ? "not recorded" : `${levels.join(", ")}, latches ${latches}`;
  const output = chart.outputAt(offsetY);
  const finding = chart.findingAt(offsetX, offsetY);
  canvas.style.cursor = finding ? "pointer" : "";
  byId("readout").textContent = finding
    ? `${finding.severity} ${finding.rule}`
    : `${output === null ? "" : `OUT${output} at `}${chart.timeText(time)}: ${state}`;
}

const actions = {
  "zoom-in": () => chart.zoom(1 / 2),
  "zoom-out": () => chart.zoom(2),
  whole: () => jump(run.start, run.stop, chart.mark),
  previous: () => stepFrame(-1),
  next: () => stepFrame(1),
};
const keys = {
  "+": actions["zoom-in"],
  "=": actions["zoom-in"],
  "-": actions["zoom-out"],
  Home: actions.whole,
  "[": actions.previous,
  "]": actions.next,
  ArrowLeft: () => chart.pan((chart.start - chart.stop) / 4),
  ArrowRight: () => chart.pan((chart.stop - chart.start) / 4),
};

for (const [id, action] of Object.entries(actions)) byId(id).onclick = action;
for (const id of ["previous", "next", "frame"]) byId(id).disabled = !run.frames.time.length;
byId("frame").onchange = ({ target }) => showFrame(target.valueAsNumber - 1);

document.onkeydown = (event) => {
  const isOurs = event.target === canvas || (event.key !== "Home" && event.target !== byId("frame"));
  if (!isOurs || !keys[event.key] || event.metaKey || event.ctrlKey !== event.altKey) return;
  event.preventDefault();
  keys[event.key]();
};

document.onclick = ({ target }) => {
  const { finding, frame, time, length } = target.dataset;
  if (finding) showFinding(run.findings[finding]);
  else if (frame) showFrame(Number(frame));
  else if (time) showTime(Number(time), Number(length ?? 0));
  else return;
  byId("timeline").scrollIntoView();
  canvas.focus({ preventScroll: true });
};

canvas.onwheel = (event) => {
  if (event.offsetX < LEFT) return; // Over the names, the page scrolls.
  event.preventDefault();
  const pixels = event.deltaMode ? 30 : 1;
  if (Math.abs(event.deltaX) > Math.abs(event.deltaY)) {
    chart.pan(chart.time(LEFT + event.deltaX * pixels) - chart.start);
  } else chart.zoom(2 ** ((event.deltaY * pixels) / 200), chart.time(event.offsetX));
};

let grabbed = 0;
canvas.onpointerdown = (event) => {
  const finding = chart.findingAt(event.offsetX, event.offsetY);
  if (finding) return showFinding(finding);
  grabbed = chart.time(event.offsetX);
  canvas.setPointerCapture(event.pointerId);
};
canvas.onpointermove = (event) => {
  if (canvas.hasPointerCapture(event.pointerId)) chart.pan(grabbed - chart.time(event.offsetX));
  readOut(event);
};

document.documentElement.classList.add("exploring");
chart.draw();
window.onresize = () => chart.draw();
matchMedia("(prefers-color-scheme: dark)").onchange = () => chart.draw();

// Zooms and filters the chart of schedule_chart.lua, and labels its axis.
"use strict";
const byId = id => document.getElementById(id);
const chart = byId("chart"), axis = byId("axis"), filter = byId("filter");
const lateOnly = byId("late-only");
const marks = [...chart.querySelectorAll("[data-job]")];
const rows = [...chart.querySelectorAll(".row:not(#head)")];
const jobs = new Set(marks.map(mark => mark.dataset.job));

// With dates, the axis counts seconds since 1970. There are no zones, so UTC stands for the clock.
const isDated = chart.dataset.scale !== "";
const onAxis = time => isDated ? Number(chart.dataset.origin) + time * chart.dataset.scale : time;
const low = onAxis(Number(chart.dataset.low)), high = onAxis(Number(chart.dataset.high));

const HOUR = 3600, DAY = 24 * HOUR, WEEK = 7 * DAY, A_MONDAY = 4 * DAY;
const DATE_STEPS = [60, 300, 900, 1800, HOUR, 2 * HOUR, 3 * HOUR, 6 * HOUR, 12 * HOUR, DAY, 2 * DAY];
const WEEKDAYS = ["Sun", "Mon", "Tue", "Wed", "Thu", "Fri", "Sat"];
const LABEL_WIDTH = isDated ? 145 : 90, MOST_ZOOM = 2048;
let zoom = 1;

function stepFor(least) {
  if (isDated) return DATE_STEPS.find(step => step >= least) ?? WEEK * Math.ceil(least / WEEK);
  const unit = 10 ** Math.floor(Math.log10(least));
  return unit * [1, 2, 5, 10].find(factor => factor * unit >= least);
}

function labelOf(value, step) {
  if (!isDated) return String(Number(value.toPrecision(12)));
  const date = new Date(1000 * value);
  const [day, clock] = date.toISOString().split("T");
  return `${WEEKDAYS[date.getUTCDay()]} ${day} ${step < DAY ? clock.slice(0, 5) : ""}`.trim();
}

// Only what is in view gets labels.
function drawAxis() {
  const perPixel = (high - low) / axis.offsetWidth, step = stepFor(LABEL_WIDTH * perPixel);
  const anchor = isDated ? A_MONDAY : 0, left = low + chart.scrollLeft * perPixel;
  const first = Math.floor((left - anchor) / step), ticks = [];
  for (let count = 0; count <= chart.clientWidth / LABEL_WIDTH + 1; count++) {
    const value = anchor + (first + count) * step;
    if (!(value >= low && value <= high)) continue;

    const tick = document.createElement("div");
    tick.style.left = `${(value - low) / perPixel}px`;
    tick.textContent = labelOf(value, step);
    ticks.push(tick);
  }
  axis.replaceChildren(...ticks);
}

// The time that is `pivot` pixels right of the names stays there.
function zoomTo(wanted, pivot = (chart.clientWidth - axis.previousElementSibling.offsetWidth) / 2) {
  const share = (chart.scrollLeft + pivot) / axis.offsetWidth;
  zoom = Math.min(Math.max(wanted, 1), MOST_ZOOM);
  byId("sheet").style.width = `${100 * zoom}%`;
  chart.scrollLeft = share * axis.offsetWidth - pivot;
  drawAxis();
}

// A job's whole name picks that job alone; other text picks all that contain it.
function applyFilter() {
  const text = filter.value, part = text.trim().toLowerCase(), kept = new Set();
  const matches = job => jobs.has(text) ? job === text : job.toLowerCase().includes(part);
  for (const mark of marks) {
    const isKept = matches(mark.dataset.job) && (!lateOnly.checked || mark.matches(".late"));
    mark.classList.toggle("other", !isKept);
    if (isKept) kept.add(mark.dataset.job);
  }

  for (const row of rows) row.hidden = !row.querySelector("[data-job]:not(.other)");
  byId("count").textContent = kept.size < jobs.size ? `${kept.size} of ${jobs.size} jobs` : "";
}

function showDetails(event) {
  if (event.target.title) byId("details").textContent = event.target.title;
}

byId("zoom-in").onclick = () => zoomTo(2 * zoom);
byId("zoom-out").onclick = () => zoomTo(zoom / 2);
byId("zoom-fit").onclick = () => zoomTo(1);
filter.oninput = lateOnly.onchange = applyFilter;
chart.onscroll = window.onresize = drawAxis;
chart.onmouseover = showDetails;

chart.onclick = event => {
  const job = event.target.dataset.job;
  showDetails(event);
  if (job === undefined) return;
  filter.value = filter.value === job ? "" : job;
  applyFilter();
};

chart.addEventListener("wheel", event => {
  if (!event.ctrlKey) return;
  event.preventDefault();
  const pivot = event.clientX - axis.getBoundingClientRect().left - chart.scrollLeft;
  zoomTo(zoom * (event.deltaY < 0 ? 1.25 : 0.8), pivot);
}, {passive: false});

drawAxis();

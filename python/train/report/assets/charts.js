"use strict";
// Draws each chart when it first comes into view, so that the page opens at once.
const readJson = (element) => JSON.parse(element.textContent);
const shared = readJson(document.getElementById("shared"));
const ACCENT = "#0f6fc6", INK = "#2b3440", VIOLET = "#8a63c9", GREEN = "#2a9d7c", GRID = "#edf0f4";
const isNarrow = () => window.innerWidth < 600;
const HOVER_FORMATS = { day: "%a %-d %b %Y", week: "Week of %-d %b %Y", month: "%B %Y", quarter: "Quarter from %B %Y" };
// Plotly reads some HTML in its labels.
const asText = (name) => name.replaceAll("&", "&amp;").replaceAll("<", "&lt;").replaceAll(">", "&gt;");

function plot(element, { data, layout }) {
  const axis = (own = {}) => ({
    automargin: true, fixedrange: true, gridcolor: GRID, zerolinecolor: "#c9d1da", ticklabelstandoff: 4, ...own,
    title: { standoff: 8, font: { size: 12 }, ...own.title },
  });
  return Plotly.react(element, data, {
    height: 300,
    margin: { l: 8, r: 8, t: 8, b: 8 },
    font: { family: getComputedStyle(document.body).fontFamily, size: 12, color: "#5a6675" },
    legend: { orientation: "h", x: 0, y: 1.02, yanchor: "bottom", traceorder: "normal" },
    hovermode: "x unified",
    hoverlabel: { bgcolor: "#fff", bordercolor: "#c9d1da", font: { color: INK } },
    barcornerradius: 2,
    bargap: 0.3,
    dragmode: false,
    ...layout,
    xaxis: axis(layout.xaxis),
    yaxis: axis(layout.yaxis),
  }, { displayModeBar: false, responsive: true, showTips: false });
}

// History, the test's forecast, the live forecast and its range: for the total, and for one series.
function timelineFigure({ periods, actual, forecast, low, high, range, tested, test, promos, events }, height) {
  const ahead = shared.ahead, all = [...periods, ...ahead];
  const at = (period) => (shared.grain === "number" ? period : Date.parse(period));
  const step = { day: 1, week: 7, month: 30.4, quarter: 91.3, fiscal: 30.4 }[shared.grain] * 864e5 || 1;
  const isKnown = (value) => value !== null;
  const line = (name, x, y, style) => ({
    name, x, y, line: style, marker: { size: 5 },
    // A value between two gaps has no line to show it.
    mode: x.length <= 12 || y.some((v, i) => isKnown(v) && (y[i - 1] ?? null) === null && (y[i + 1] ?? null) === null) ? "lines+markers" : "lines",
    hovertemplate: "%{y:,.2~f}",
  });
  const whole = (values) => values.map((value) => (value >= 100 ? Math.round(value) : value));

  const data = [line("Sold", periods, whole(actual ?? []), { color: INK, width: 1.5 })];
  if (test?.some(isKnown)) {
    data.push(line(`In the ${shared.test}`, tested, whole(test), { color: ACCENT, width: 1.5, dash: "dot" }));
  }
  const live = line("Forecast", ahead, whole(forecast), { color: ACCENT, width: 2.5 });
  data.push(live);
  if (range && forecast.filter(isKnown).length > 2) {
    const edge = { x: ahead, mode: "lines", line: { width: 0 }, legendgroup: "range" };
    data.push({ ...edge, y: low, showlegend: false, hoverinfo: "skip" }, {
      ...edge, name: range, y: whole(high), customdata: whole(low), fill: "tonexty", fillcolor: "rgba(15, 111, 198, 0.17)",
      hovertemplate: "%{customdata:,.2~f} to %{y:,.2~f}",
    });
  } else if (range) {
    live.name = `Forecast, with ${range}`;
    live.error_y = {
      array: high.map((value, i) => value - forecast[i]), arrayminus: low.map((value, i) => forecast[i] - value),
      color: ACCENT, thickness: 1.2,
    };
  }
  if (promos?.length) {
    data.push({
      type: "bar", name: "Promotion", x: promos.map((position) => all[position]), y: promos.map(() => 1), yaxis: "y2",
      width: step, marker: { color: "rgba(217, 119, 28, 0.2)", cornerradius: 0 }, hovertemplate: "Promotion<extra></extra>",
    });
  }
  if (events?.length) {
    data.push({
      name: "Event", mode: "markers", x: events.map((event) => event.period), y: events.map(() => 0.975), yaxis: "y2",
      text: events.map((event) => asText(event.name)), marker: { color: VIOLET, symbol: "diamond", size: 8 },
      hovertemplate: "%{text}<extra></extra>",
    });
  }

  const span = (count) => [at(all[Math.max(0, all.length - count)]) - step / 2, at(all.at(-1)) + step / 2];
  const near = Math.max(isNarrow() ? 28 : 60, ahead.length * (isNarrow() ? 3 : 6)) + ahead.length;
  const cutoff = at(ahead[0]) - step / 2;
  const layout = {
    height,
    showlegend: true,
    xaxis: {
      type: shared.grain === "number" ? "linear" : "date", range: span(near), showgrid: false, zeroline: false,
      hoverformat: HOVER_FORMATS[shared.grain],
      ...(shared.grain === "number" && { title: { text: "Period" }, dtick: all.length <= 16 ? 1 : undefined }),
    },
    yaxis: { rangemode: "tozero", tickformat: ",~f", title: { text: isNarrow() ? "" : `Units per ${shared.unit}` } },
    yaxis2: { overlaying: "y", range: [0, 1], visible: false, fixedrange: true },
    shapes: [{ type: "line", x0: cutoff, x1: cutoff, yref: "paper", y0: 0, y1: 1, line: { color: "#8793a1", width: 1, dash: "dash" } }],
  };
  // Plotly scales to all the data, and an old peak out of view would flatten what is in view.
  const inView = data.filter((trace) => !trace.yaxis).flatMap((trace) => trace.y.filter((_, i) => at(trace.x[i]) >= span(near)[0]));
  const top = [0, 1.1 * Math.max(...inView, ...(high ?? [])) || 1];
  layout.yaxis.range = top;
  if (all.length > near * 1.2) {
    layout.updatemenus = [{
      type: "buttons", direction: "left", x: 1, xanchor: "right", y: -0.16, yanchor: "top", bordercolor: "#c9d1da",
      ...(!isNarrow() && { y: 1.02, yanchor: "bottom" }),
      font: { size: 11 },
      buttons: [
        { label: "Recent", method: "relayout", args: [{ "xaxis.range": span(near), "yaxis.range": [...top] }] },
        { label: "All", method: "relayout", args: [{ "xaxis.range": span(all.length), "yaxis.autorange": true }] },
      ],
    }];
  }
  return { data, layout };
}

// A column that is known ahead, in a strip under a timeline.
function addKnownStrip({ data, layout }, { name, isText }, periods, values) {
  data.push({
    name: asText(name), x: periods, y: values.map((value) => (isText && value !== null ? asText(value) : value)),
    yaxis: "y3", mode: isText ? "markers" : "lines", line: { color: GREEN, width: 1.5, shape: "hvh" },
    marker: { color: GREEN, size: 5 },
  });
  layout.yaxis.domain = [0.26, 1];
  layout.yaxis3 = {
    type: isText ? "category" : "linear", domain: [0, 0.19], nticks: 4, gridcolor: GRID, zeroline: false,
    automargin: true, fixedrange: true,
  };
  layout.xaxis.anchor = "y3";
  layout.hoversubplots = "axis";
}

function drawChart(element) {
  const source = element.querySelector(":scope > script");
  if (!source || element.hidden) return;
  const figure = readJson(source);
  source.remove();
  plot(element, figure.timeline ? timelineFigure(figure.timeline, 350) : figure);
}

const watcher = new IntersectionObserver(
  (entries) => entries.filter((entry) => entry.isIntersecting).forEach((entry) => drawChart(entry.target)),
  { rootMargin: "400px" },
);
document.querySelectorAll(".chart").forEach((chart) => watcher.observe(chart));
// A chart keeps its width on the screen when it is printed, so it is scaled to what a sheet of A4 has room for.
const PRINTED_WIDTH = 650;
window.addEventListener("beforeprint", () => {
  document.querySelectorAll(".chart").forEach(drawChart);
  for (const chart of document.querySelectorAll(".js-plotly-plot")) {
    chart.style.setProperty("--print-zoom", Math.min(1, PRINTED_WIDTH / chart.offsetWidth));
  }
});

for (const select of document.querySelectorAll("article > .heading > select")) {
  select.addEventListener("change", () => {
    select.closest("article").querySelectorAll(".view").forEach((view, position) => {
      view.hidden = position !== select.selectedIndex;
    });
  });
}

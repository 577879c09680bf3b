// Search and chart for single series. Names reach the page as text nodes only.
const explorer = readJson(document.getElementById("explorer-data"));
const LISTED = 100;
const allSeries = explorer.series.sort((a, b) => b.units - a.units);
const byKey = new Map(allSeries.map((series) => [series.key, series]));
for (const series of allSeries) {
  const labels = [series.name, orderOf.get(series.key)?.supplier];
  series.words = [...series.attributes, ...labels].filter(Boolean).map(folded);
  series.text = [folded(series.key), ...series.words].join("\n");
}

let shownSeries, openedFrom;

function showHeading(key, name) {
  byId("series-name").textContent = name ?? key;
  byId("series-key").textContent = name ? key : "";
  for (const button of byId("matches").querySelectorAll("button")) {
    button.setAttribute("aria-current", button.dataset.series === key);
  }
  showOrder(key);
}

// The order list may name a series whose history did not fit on the page.
function showWithoutHistory(key) {
  shownSeries = null;
  showHeading(key, orderOf.get(key).name);
  byId("series-facts").textContent = "Its history is not on this page: see below.";
  byId("series-chart").hidden = true;
}

function showSeries(series) {
  shownSeries = series;
  const change = series.recent ? Math.round(100 * (series.units / series.recent - 1)) : null;
  const pace = change === null ? "" : `, ${Math.abs(change).toLocaleString("en")}% ${change < 0 ? "below" : "above"} its recent pace`;
  const facts = explorer.attributes.flatMap((name, i) => ([null, series.name].includes(series.attributes[i]) ? [] : `${name}: ${series.attributes[i]}`));
  showHeading(series.key, series.name);
  byId("series-facts").textContent = `${units(series.units)} units forecast${pace}.\n${facts.join(" · ")}`;
  byId("series-chart").hidden = false;
  const names = new Map();
  for (const { period, name, places } of explorer.events) {
    if (!places || places.includes(series.place)) names.set(period, [...(names.get(period) ?? []), name]);
  }
  const events = [...names].map(([period, list]) => ({ period, name: list.join(", ") }));
  const { periods, tested, range } = explorer;
  const figure = timelineFigure({ ...series, periods, tested, range, events }, series.known ? 420 : 330);
  if (Object.hasOwn(explorer.overrides, series.key)) addOverrides(figure, byId("series-facts"), explorer.overrides[series.key]);
  if (series.known) {
    const position = byId("known-column").selectedIndex;
    addKnownStrip(figure, explorer.known[position], explorer.knownPeriods, series.known[position]);
  }
  plot(byId("series-chart"), figure);
}

// Every word must occur. The key itself comes first, then series with the words as whole values.
function search(query) {
  const wanted = folded(query.trim());
  const words = wanted.split(/[\s,|]+/).filter(Boolean);
  const parts = wanted.split(/\s*[,|]\s*/).join(" | ");
  const rank = (series) =>
    [wanted, parts].includes(folded(series.key)) ? Infinity : words.filter((word) => series.words.includes(word)).length;
  return allSeries
    .filter((series) => words.every((word) => series.text.includes(word)))
    .map((series) => [Math.min(rank(series), words.length + 1), series])
    .sort((a, b) => b[0] - a[0])
    .map(([, series]) => series);
}

function listMatches(matches) {
  byId("matches").replaceChildren(...matches.slice(0, LISTED).map((series) => {
    const label = tag("span", "", series.name ?? series.key, tag("small", "", series.name ? series.key : ""));
    const button = tag("button", "", label, tag("span", "number", units(series.units)));
    button.dataset.series = series.key;
    return tag("li", "", button);
  }));
  const count = `${matches.length > LISTED ? `Top ${LISTED} of ` : ""}${matches.length.toLocaleString("en")}, by units forecast`;
  const none = byId("left-out") ? "No match on this page. It may be left out: see below." : "No series matches.";
  byId("match-count").textContent = matches.length ? count : none;
}

byId("search").addEventListener("input", (event) => {
  const matches = search(event.target.value);
  listMatches(matches);
  if (matches.length) showSeries(matches[0]);
});
byId("known-column")?.addEventListener("change", () => shownSeries && showSeries(shownSeries));
document.addEventListener("click", (event) => {
  const button = event.target.closest("[data-series]");
  if (!button) return;
  const key = button.dataset.series;
  if (byKey.has(key)) showSeries(byKey.get(key));
  else showWithoutHistory(key);
  if (button.closest("#explorer")) return;
  openedFrom = button;
  byId("back-to-list").hidden = false;
  byId("series-name").focus({ preventScroll: true });
  byId("series-panel").scrollIntoView();
});
byId("back-to-list").addEventListener("click", () => {
  byId("back-to-list").hidden = true;
  // The order list draws its lines again whenever it changes.
  const target = openedFrom.isConnected ? openedFrom : byId("order-search");
  target.focus({ preventScroll: true });
  target.scrollIntoView({ block: "center" });
});

listMatches(allSeries);
showSeries(byKey.get(explorer.first) ?? allSeries[0]);
if (explorer.first) byId("explorer").scrollIntoView();

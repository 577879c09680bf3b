// Search and chart for single series. Names reach the page as text nodes only.
const explorer = readJson(document.getElementById("explorer-data"));
const LISTED = 100;
const byId = (id) => document.getElementById(id);
const units = (value) => value.toLocaleString("en", { maximumFractionDigits: value < 10 ? 1 : 0 });
const allSeries = explorer.series.sort((a, b) => b.units - a.units);
const byKey = new Map(allSeries.map((series) => [series.key, series]));
for (const series of allSeries) {
  series.words = series.attributes.filter((value) => value !== null).map((value) => value.toLowerCase());
  series.text = [series.key.toLowerCase(), ...series.words].join("\n");
}

let shownSeries;

function showSeries(series) {
  shownSeries = series;
  const change = series.recent ? Math.round(100 * (series.units / series.recent - 1)) : null;
  const pace = change === null ? "" : `, ${Math.abs(change).toLocaleString("en")}% ${change < 0 ? "below" : "above"} its recent pace`;
  const facts = explorer.attributes.flatMap((name, i) => (series.attributes[i] === null ? [] : `${name}: ${series.attributes[i]}`));
  byId("series-name").textContent = series.key;
  byId("series-facts").textContent = `${units(series.units)} units forecast${pace}.\n${facts.join(" · ")}`;
  for (const button of byId("matches").querySelectorAll("button")) {
    button.setAttribute("aria-current", button.dataset.series === series.key);
  }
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
  const wanted = query.trim().toLowerCase();
  const words = wanted.split(/[\s,|]+/).filter(Boolean);
  const parts = wanted.split(/\s*[,|]\s*/).join(" | ");
  const rank = (series) =>
    [wanted, parts].includes(series.key.toLowerCase()) ? Infinity : words.filter((word) => series.words.includes(word)).length;
  return allSeries
    .filter((series) => words.every((word) => series.text.includes(word)))
    .map((series) => [Math.min(rank(series), words.length + 1), series])
    .sort((a, b) => b[0] - a[0])
    .map(([, series]) => series);
}

function listMatches(matches) {
  byId("matches").replaceChildren(...matches.slice(0, LISTED).map((series) => {
    const [item, button, name, total] = ["li", "button", "span", "span"].map((tag) => document.createElement(tag));
    button.dataset.series = name.textContent = series.key;
    total.textContent = units(series.units);
    total.className = "number";
    button.append(name, total);
    item.append(button);
    return item;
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
byId("known-column")?.addEventListener("change", () => showSeries(shownSeries));
document.addEventListener("click", (event) => {
  const button = event.target.closest("[data-series]");
  if (!button) return;
  showSeries(byKey.get(button.dataset.series));
  if (!button.closest("#explorer")) byId("explorer").scrollIntoView();
});

listMatches(allSeries);
showSeries(byKey.get(explorer.first) ?? allSeries[0]);
if (explorer.first) byId("explorer").scrollIntoView();

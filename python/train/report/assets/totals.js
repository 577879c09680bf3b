// The total's chart and table, for the shop or for the group that the reader picks.
const totalsData = byId("totals-data");
if (totalsData) {
  const { periods, range, header, groups } = readJson(totalsData);
  const chart = totalsData.closest("article").querySelector(".chart");
  const [attributes, values] = [byId("totals-attribute"), byId("totals-value")];
  const ofAttribute = () => groups.filter((group) => group.attribute === attributes.value);
  const tableRow = (tag, cells) => {
    const row = document.createElement("tr");
    cells.forEach((text, position) => {
      row.append(Object.assign(document.createElement(tag), { textContent: text, className: position ? "number" : "" }));
    });
    return row;
  };
  const showSpans = (group) => byId("totals-spans").tBodies[0].replaceChildren(...group.spans.map((cells) => tableRow("td", cells)));
  const showGroup = () => {
    const group = ofAttribute()[values.selectedIndex];
    drawChart(chart);
    plot(chart, timelineFigure({ periods, range, ...group.timeline }, 350));
    showSpans(group);
  };

  for (const name of new Set(groups.map((group) => group.attribute))) {
    attributes.add(new Option(name === "total" ? "All series" : `By ${name}`, name));
  }
  attributes.hidden = attributes.length === 1;
  attributes.addEventListener("change", () => {
    values.replaceChildren(...ofAttribute().map((group) => new Option(group.value)));
    values.hidden = attributes.value === "total";
    showGroup();
  });
  values.addEventListener("change", showGroup);
  byId("totals-spans").tHead.append(tableRow("th", header));
  showSpans(groups[0]);
}

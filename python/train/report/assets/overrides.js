// Marks a series' overridden forecasts: the model's own beside each, and the reasons above the chart.
function addOverrides(figure, facts, { periods, model, reasons }) {
  figure.data.push({
    name: "Before override", mode: "markers", x: periods, y: model, text: reasons.map(asText),
    marker: { color: INK, symbol: "circle-open", size: 6 }, hovertemplate: "%{y:,.2~f} (%{text})",
  });
  facts.append(`\nOverridden: ${[...new Set(reasons)].join("; ")}`);
}

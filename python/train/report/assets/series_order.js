// A series' order, the figures behind it and its projected stock, in the explorer's panel.
const seriesOrders = readJson(byId("series-orders"));
const orderOf = new Map(seriesOrders.rows.map((row) => {
  const order = Object.fromEntries(seriesOrders.fields.map((field, position) => [field, row[position]]));
  return [order.key, order];
}));

function orderSentence({ quantity, packSize, supplier, value, arrival }) {
  if (!quantity) return "Nothing to order.";
  const packs = quantity / packSize;
  return [
    `Order ${amount(quantity)} ${quantity === 1 ? "unit" : "units"}`,
    packSize && packSize !== 1 && ` (${amount(packs)} ${amount(packs) === "1" ? "pack" : "packs"} of ${amount(packSize)})`,
    supplier && ` from ${supplier}`,
    value !== null && `, worth ${money(value)}`,
    arrival && `, for ${seriesOrders.periodNames[arrival]}`,
    ".",
  ].filter(Boolean).join("");
}

function stockFigure({ projection: [withOrder, withoutOrder, incoming, ordered], quantity }) {
  const periods = seriesOrders.periods.slice(0, withOrder.length);
  const hovertemplate = "%{y:,.2~f}";
  const line = (name, y, style) => ({
    name, x: periods, y, line: style, mode: periods.length <= 12 ? "lines+markers" : "lines", hovertemplate,
  });
  const bars = (name, y, color) => y.some(Boolean) && {
    type: "bar", name, x: periods, y: y.map((delivered) => delivered || null), marker: { color }, hovertemplate,
  };
  const data = [
    quantity && line("Without the order", withoutOrder, { color: "#d9771c", width: 1.5, dash: "dot" }),
    line("Projected stock", withOrder, { color: ACCENT, width: 2.5 }),
    bars("Already due", incoming, "#c9d1da"),
    bars("This order", ordered, "#a9cdee"),
  ].filter(Boolean);
  const isNumbered = shared.grain === "number";
  const xaxis = { type: isNumbered ? "linear" : "date", showgrid: false, zeroline: false, hoverformat: HOVER_FORMATS[shared.grain] };
  const step = Math.ceil(periods.length / (isNarrow() ? 4 : 6));
  xaxis.tickvals = periods.filter((_, position) => position % step === 0);
  xaxis.tickformat = isNumbered ? "d" : { month: "%b %Y", quarter: "%b %Y" }[shared.grain] ?? "%-d %b";
  const yaxis = { rangemode: "tozero", tickformat: ",~f", title: { text: isNarrow() ? "" : `Units at the ${shared.unit}'s end` } };
  return { data, layout: { height: 230, showlegend: true, barmode: "stack", bargap: 0.6, xaxis, yaxis } };
}

function showOrder(key) {
  const order = orderOf.get(key);
  byId("series-order").hidden = !order;
  if (!order) return;
  byId("order-sentence").textContent = orderSentence(order);
  byId("order-risk").textContent = order.runsOut
    ? `The chance is ${Math.round(100 * order.chance)}% that it runs out before an order can arrive, most likely around ${seriesOrders.periodNames[order.runsOut]}.`
    : "";
  byId("order-figures").replaceChildren(...seriesOrders.figureNames.flatMap((name, position) => {
    const figure = order.figures[position];
    return figure === null ? [] : tag("tr", "", tag("td", "", name), tag("td", "number", amount(figure)));
  }));
  byId("series-stock").hidden = !order.projection;
  if (order.projection) plot(byId("stock-chart"), stockFigure(order));
}

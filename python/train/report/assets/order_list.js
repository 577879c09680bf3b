// The order list: its filter, search, sorting, download and print. Users' text reaches the page as text nodes only.
if (byId("order-data")) {
  const { lines, suppliers, whole, arrivals, header, fileName, riskName, hasPacks, hasValue } = readJson(byId("order-data"));
  const FIRST_LINES = 15, MORE_LINES = 200, FIRST_SUPPLIERS = 8;
  const LARGEST_FIRST = ["quantity", "packs", "value", "atRisk"];
  const [table, supplierMenu, searchBox] = ["order-lines", "order-supplier", "order-search"].map(byId);
  const alphabet = new Intl.Collator("en", { numeric: true });
  const supplierName = (line) => suppliers[line.supplier]?.name ?? "";
  const lineCount = (count) => `${amount(count)} ${count === 1 ? "line" : "lines"}`;
  for (const line of lines) line.text = folded([line.key, line.name, supplierName(line)].join("\n"));

  let sorting = { by: hasValue ? "value" : "quantity", descending: true };
  let matches = [], shownCount = FIRST_LINES;
  const chosenSupplier = () => suppliers[supplierMenu.value];
  const searchWords = () => folded(searchBox.value).split(/[\s,|]+/).filter(Boolean);
  const isChosen = (line) => !chosenSupplier() || suppliers[line.supplier] === chosenSupplier();

  // A line without the value comes last, whichever way the list runs.
  function compare(first, second) {
    const [a, b] = [first, second].map((line) => (sorting.by === "supplier" ? supplierName(line) : line[sorting.by]));
    if (a === null || b === null) return (a === null) - (b === null);
    return (typeof a === "string" ? alphabet.compare(a, b) : a - b) * (sorting.descending ? -1 : 1);
  }

  function lineRow(line) {
    const arrival = arrivals[line.arrival];
    const packs = line.packs === null ? "" : `${amount(line.packs)} × ${amount(line.packSize)}`;
    const button = tag("button", "link", line.name ?? line.key);
    button.dataset.series = line.key;
    // A phone has no room for some columns, and shows them under the name and the quantity.
    const terms = [!chosenSupplier() && supplierName(line), arrival && `${shared.grain === "week" ? "week of" : "for"} ${arrival}`].filter(Boolean).join(" · ");
    return tag("tr", "", ...[
      tag("td", "", button, tag("small", "", line.name === null ? "" : line.key), tag("small", "narrow", terms)),
      suppliers.length && tag("td", "supplier roomy", supplierName(line)),
      tag("td", "number", tag("b", "", amount(line.quantity)), tag("small", "narrow", line.packSize === 1 ? "" : packs)),
      hasPacks && tag("td", "number roomy", packs),
      arrivals.length && tag("td", "number roomy", arrival ?? MISSING),
      hasValue && tag("td", "number", money(line.value)),
      riskName && tag("td", "number at-risk", line.atRisk === null ? MISSING : line.atRisk ? units(line.atRisk) : ""),
    ].filter(Boolean));
  }

  function showLines(count) {
    table.tBodies[0].replaceChildren(...matches.slice(0, count).map(lineRow));
    const hidden = matches.length - count;
    byId("more-lines").hidden = hidden <= 0;
    byId("more-lines").textContent = hidden > MORE_LINES ? `Show ${MORE_LINES} more of ${amount(hidden)}` : `Show the other ${lineCount(hidden)}`;
  }

  function describe({ lines: count, quantity, value }) {
    return `${lineCount(count)}, ${amount(quantity)} units${value === null ? "" : `, worth ${money(value)}`}`;
  }

  // The totals of a supplier and of the whole list come with the page, because it may not hold all their lines.
  function showTotals() {
    const totals = chosenSupplier() ?? whole, held = lines.filter(isChosen).length;
    const sum = (field) => matches.reduce((total, line) => total + line[field], 0);
    const found = { lines: matches.length, quantity: sum("quantity"), value: hasValue ? sum("value") : null };
    const searched = matches.length ? `Found ${describe(found)}.` : "No line matches.";
    byId("order-title").textContent = chosenSupplier()?.name ?? "Order list";
    byId("order-totals").textContent = searchWords().length ? `${searched} In all: ${describe(totals)}.` : `${describe(totals)}.`;
    byId("order-cut").hidden = held === totals.lines;
    byId("order-cut").firstChild.textContent =
      `This list is cut short: the page and its download hold the largest ${amount(held)} of ${lineCount(totals.lines)}. The totals count them all.`;
  }

  function update() {
    const words = searchWords();
    matches = lines.filter((line) => isChosen(line) && words.every((word) => line.text.includes(word))).sort(compare);
    showLines((shownCount = FIRST_LINES));
    showTotals();
    byId("order-download").disabled = byId("order-print").disabled = !matches.length;
    table.classList.toggle("of-one-supplier", Boolean(chosenSupplier()));
    for (const heading of table.tHead.querySelectorAll("th")) heading.removeAttribute("aria-sort");
    for (const button of table.tHead.querySelectorAll("button")) {
      const isSorted = button.dataset.sort === sorting.by;
      button.dataset.arrow = isSorted ? (sorting.descending ? "↓" : "↑") : "";
      if (isSorted) button.closest("th").setAttribute("aria-sort", sorting.descending ? "descending" : "ascending");
    }
    for (const button of document.querySelectorAll("#supplier-totals button")) {
      button.setAttribute("aria-pressed", button.value === supplierMenu.value);
    }
  }

  function download() {
    // The byte order mark tells Excel that the file is UTF-8.
    const file = new Blob(["\ufeff", header, ...matches.map((line) => line.csv)], { type: "text/csv;charset=utf-8" });
    const supplier = chosenSupplier()?.name.replace(/[^\p{L}\p{M}\p{N}-]+/gu, " ").trim().replaceAll(" ", "_");
    const name = [fileName, supplier, !byId("order-cut").hidden && "cut_short"].filter(Boolean).join("_");
    Object.assign(document.createElement("a"), { href: URL.createObjectURL(file), download: `${name}.csv` }).click();
  }

  function supplierItem(supplier, position) {
    const risk = supplier.atRisk ? ` · ${riskName.toLowerCase()}: ${units(supplier.atRisk)}` : "";
    const button = tag(
      "button", "",
      tag("span", "", supplier.name), tag("b", "number", hasValue ? money(supplier.value) : amount(supplier.quantity)),
      tag("small", "", lineCount(supplier.lines) + risk),
    );
    button.value = position;
    button.addEventListener("click", () => {
      supplierMenu.value = supplierMenu.value === button.value ? "" : button.value;
      update();
      byId("order-title").scrollIntoView({ block: isNarrow() ? "start" : "nearest" });
    });
    return Object.assign(tag("li", "", button), { hidden: position >= FIRST_SUPPLIERS });
  }

  const options = suppliers.map((supplier, position) => new Option(supplier.name, position));
  supplierMenu.append(new Option("All suppliers", ""), ...options.sort((a, b) => alphabet.compare(a.text, b.text)));
  if (suppliers.length) {
    const items = suppliers.map(supplierItem), more = byId("more-suppliers");
    byId("supplier-totals").append(...items);
    more.hidden = suppliers.length <= FIRST_SUPPLIERS;
    more.textContent = `Show all ${amount(suppliers.length)} suppliers`;
    more.addEventListener("click", () => {
      for (const item of items) item.hidden = false;
      more.hidden = true;
      items[FIRST_SUPPLIERS].firstChild.focus();
    });
  }

  supplierMenu.addEventListener("change", update);
  searchBox.addEventListener("input", update);
  table.tHead.addEventListener("click", (event) => {
    const by = event.target.dataset.sort;
    if (!by) return;
    sorting = { by, descending: by === sorting.by ? !sorting.descending : LARGEST_FIRST.includes(by) };
    update();
  });
  byId("more-lines").addEventListener("click", () => {
    const firstNew = shownCount;
    showLines((shownCount += MORE_LINES));
    table.tBodies[0].rows[firstNew].querySelector("button").focus();
  });
  byId("order-download").addEventListener("click", download);
  byId("order-print").addEventListener("click", () => {
    document.body.classList.add("only-order-list");
    window.print();
  });
  window.addEventListener("beforeprint", () => showLines(matches.length));
  window.addEventListener("afterprint", () => {
    document.body.classList.remove("only-order-list");
    showLines(shownCount);
  });
  update();
}

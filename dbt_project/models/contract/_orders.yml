# These are built only where there are orders.
models:
  - name: order_terms
    description: The stock, lead time, costs and packs of each series. One row per series.
    data_tests: [shelfcast.grain: {arguments: {columns: [series_id]}}]
    columns:
      - {name: service_level, description: NULL where the costs choose the order.}
      - {name: minimum_order, description: "In units, rounded up to whole packs."}
      - {name: lead_time, description: "In whole periods, whatever unit it was given in."}
      - {name: is_whole, description: Whether the series sells in whole units.}
      - {name: step, description: "What a need is rounded up to: 1, or a fraction for goods that are sold in fractions."}
      - {name: is_replayed, description: Whether a backtest plays the orders of this series.}

  - name: stock_notes
    description: One row per remark on the stock. They end up in input_notes.

  - name: delivery_notes
    description: One row per remark on the deliveries. They end up in input_notes.

  - name: placed_deliveries
    description: One row per delivery. Several may be alike, so it has no key to test.
    columns:
      - {name: given_key, description: The keys as the delivery spells them.}
      - {name: fault, description: "`unknown` where the keys are of no series, `overdue` where its period has passed, or else NULL."}

  - name: order_deliveries
    description: Units on their way. One row per series and period of arrival.
    data_tests: [shelfcast.grain: {arguments: {columns: [series_id, horizon]}}]
    columns:
      - {name: horizon, description: "Periods from the cutoff to the arrival, from 1."}

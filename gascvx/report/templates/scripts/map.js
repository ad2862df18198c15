// The map with its search, its period slider and the details of what is picked.

const maps = []; // those on one page move together

function elementDetails(item, { nodes }, t) {
  const rows = [];
  const add = (name, series, unit, decimals) =>
    series && rows.push([name, `${number(series[t], decimals)} ${unit}`]);
  const span = (name, [low, high], unit) =>
    rows.push([name, `${number(low, 1)} to ${number(high, 1)} ${unit}`]);
  if (item.course) {
    const ends = [nodes[item.tail], nodes[item.head]];
    if (item.flow?.[t] < 0) ends.reverse();
    if (item.state) rows.push(["State", item.state[t]]);
    rows.push(["From", ends[0].id], ["To", ends[1].id]);
    add("Flow", item.flow?.map(Math.abs), FLOW_UNIT);
    if (item.flow)
      rows.push(["Pressure", `${ends.map((end) => number(end.pressure[t])).join(" → ")} bar`]);
    else span("Flow limits", item.limits, FLOW_UNIT);
  } else {
    add("Pressure", item.pressure, "bar");
    span(
      "Bounds",
      item.bounds.map((bound) => bound[t] ?? bound[0]),
      "bar",
    );
    add(
      item.supply?.[t] < 0 || (item.kind === "exit" && !item.supply?.[t]) ? "Takes" : "Supplies",
      item.supply?.map(Math.abs),
      FLOW_UNIT,
    );
    add("Short by", item.short, FLOW_UNIT);
    add("Marginal price", item.price, "per 1000 m³");
    if (item.stores) rows.push(["Store", item.stores.join(", ")]);
  }
  for (const words of item.conflict ?? []) rows.push(["In conflict", words]);
  return { title: `${item.id} · ${item.kind}`, rows };
}

class NetworkMap {
  constructor(element, spec, clock) {
    Object.assign(this, { element, spec, clock, t: spec.period, layer: spec.layers[0] });
    this.items = [...spec.nodes, ...spec.arcs];
    this.view = new View(spec.nodes);
    this.part = (name) => element.querySelector(`[data-part="${name}"]`);
    this.drawing = this.part("drawing").appendChild(canvas(1, 1, "Map of the network"));
    this.part("legend").append(mapLegend(spec));
    listenForGestures(this.drawing, this.view, {
      moved: () => this.moved(),
      pointed: (event, at) => showTip(event, this.details(this.itemAt(at))),
      picked: (at) => this.choose(this.itemAt(at)),
    });
    connectControls(this);
    maps.push(this);
    responsive(this.part("drawing"), (width) => (this.view.fit(width), this.draw()));
  }

  itemAt(at) {
    const prominent = this.items.filter((item) => isRunning(item, this.t));
    return nearest(prominent, at, 9) ?? nearest(this.items, at, 24);
  }

  details(item) {
    return item && elementDetails(item, this.spec, this.t);
  }

  choose(item) {
    this.chosen = item;
    this.draw();
  }

  // Pick an element, and zoom in until its neighbours stand apart.
  goTo(item) {
    const { view, spec } = this;
    const ends = item.course ? [spec.nodes[item.tail], spec.nodes[item.head]] : [item, item];
    const [from, to] = ends.map((node) => view.unzoomed(node));
    const gaps = spec.nodes.map((node) =>
      Math.hypot(...view.unzoomed(node).map((v, axis) => v - from[axis])),
    );
    const third = gaps.sort((a, b) => a - b)[3] || Infinity;
    const whole = view.height / (1.5 * Math.hypot(to[0] - from[0], to[1] - from[1]) || 1e-9);
    const zoom = Math.min((view.spacing / view.zoom > 60 ? 0 : 110) / third, whole);
    view.moveTo(
      from.map((v, axis) => (v + to[axis]) / 2),
      zoom,
    );
    this.chosen = item;
    this.moved();
  }

  moved() {
    hideTip();
    for (const map of maps) {
      map.view.moveTo(this.view.centre, this.view.zoom);
      map.frame ??= requestAnimationFrame(() => ((map.frame = null), map.draw()));
    }
  }

  draw() {
    const { spec, view, t, chosen } = this;
    const layer = this.layer && { ...this.layer, valueAt: (node) => node[this.layer.key]?.[t] };
    const r = placeElements(spec, view, t);
    const mark =
      chosen && svg("path", { class: "chosen", d: symbol("ring", chosen.at, chosen.r + 6) });
    this.drawing.replaceChildren();
    fill(
      this.drawing,
      { viewBox: `0 0 ${view.width} ${view.height}`, class: view.zoom > 1 ? "zoomed" : "" },
      [mapMarks(spec, view, t, layer, r), mark, mapLabels(spec, view, t, chosen)],
    );
    this.part("scale").replaceChildren(...(layer ? colourScale(layer) : []));
    this.part("details").replaceChildren(...(chosen ? detailsOf(this.details(chosen)) : []));
    this.part("turned").hidden = !view.turned;
    this.part("price").hidden = layer?.key !== "price";
    this.part("when")?.replaceChildren(this.clock.labels[t]);
    if (this.part("slider")) this.part("slider").value = t;
    for (const button of this.element.querySelectorAll("[data-layer]")) {
      button.setAttribute("aria-pressed", button.dataset.layer === layer.key);
    }
  }
}

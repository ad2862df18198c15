// The buttons, the slider and the search box around a map.

const MOST_MATCHES = 8;

function showPeriod(t) {
  for (const map of maps) {
    map.t = Math.min(t, map.clock.labels.length - 1);
    map.draw();
  }
}

function showLayer(key) {
  for (const map of maps) {
    map.layer = map.spec.layers.find((layer) => layer.key === key) ?? map.layer;
    map.draw();
  }
}

function connectPlayer(map) {
  const periods = map.clock.labels.length;
  let timer = null;
  function play(on) {
    clearInterval(timer);
    timer = on
      ? setInterval(() => showPeriod((map.t + 1) % periods), clamp(15_000 / periods, 120, 600))
      : null;
    map.part("play").textContent = on ? "Pause" : "Play";
  }
  map.part("play").addEventListener("click", () => play(!timer));
  map
    .part("slider")
    .addEventListener("input", ({ target }) => (play(false), showPeriod(Number(target.value))));
}

// Ids that hold the words, the shortest first, so that an exact match leads.
function matching(items, query) {
  const words = query.toLowerCase().split(/\s+/);
  const text = (item) => [item.id, ...(item.stores ?? [])].join(" ").toLowerCase();
  const found = items.filter((item) => words.every((word) => text(item).includes(word)));
  return found.sort((a, b) => a.id.length - b.id.length);
}

function connectSearch(map) {
  const [box, list] = [map.part("search"), map.part("matches")];
  function go(item) {
    list.replaceChildren();
    for (const each of maps) {
      const same = each.items.find(({ id, kind }) => id === item.id && kind === item.kind);
      if (same) each.goTo(same);
    }
  }
  box.addEventListener("input", () => {
    const query = box.value.trim();
    if (!query) return list.replaceChildren();
    const found = matching(map.items, query);
    const buttons = found
      .slice(0, MOST_MATCHES)
      .map((item) =>
        html(
          "button",
          { type: "button", click: () => go(item) },
          item.id,
          html("span", {}, item.kind),
        ),
      );
    const rest = found.length - buttons.length;
    const remark = found.length
      ? rest && `and ${number(rest, 0)} more`
      : "No node or arc has such an id.";
    list.replaceChildren(...buttons, ...(remark ? [html("p", {}, remark)] : []));
  });
  box.addEventListener("keydown", ({ key }) => {
    if (key === "Enter") list.querySelector("button")?.click();
    if (key === "Escape") list.replaceChildren();
  });
  document.addEventListener("click", ({ target }) => target === box || list.replaceChildren());
}

function connectControls(map) {
  connectSearch(map);
  if (map.part("slider")) connectPlayer(map);
  map.element.addEventListener("click", ({ target: { dataset } }) => {
    if (dataset.layer) showLayer(dataset.layer);
    if (!dataset.zoom) return;
    const around = map.chosen && map.view.shows(map.chosen.at) ? map.chosen.at : undefined;
    map.view.zoomBy(Number(dataset.zoom), around);
    map.moved();
  });
}

// An id elsewhere on the page leads to its place on the map. A node and an arc may share an id.
function locate({ node, arc }) {
  for (const map of maps) {
    const item = node
      ? map.spec.nodes.find(({ id }) => id === node)
      : map.spec.arcs.find(({ id }) => id === arc);
    if (item) map.goTo(item);
  }
}

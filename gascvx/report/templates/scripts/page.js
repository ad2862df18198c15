// Draw every figure, and connect the page's few controls.

const MOUNTS = {
  chart: mountChart,
  axis: mountTimeAxis,
  map: (...given) => new NetworkMap(...given),
};
const clocks = new Map(
  [...document.querySelectorAll("[data-clock]")].map((owner) => [
    owner,
    JSON.parse(owner.dataset.clock),
  ]),
);

for (const element of document.querySelectorAll("[data-figure]")) {
  const spec = JSON.parse(element.dataset.spec ?? "null");
  MOUNTS[element.dataset.figure](element, spec, clocks.get(element.closest("[data-clock]")));
}

document.addEventListener("click", ({ target }) => {
  if (target.matches("a[data-node], a[data-arc]")) locate(target.dataset);
  if (target.matches("button.rest")) target.parentElement.classList.add("whole");
  if (target.matches("#theme")) {
    const isDark = getComputedStyle(document.documentElement).colorScheme === "dark";
    document.documentElement.dataset.theme = isDark ? "light" : "dark";
  }
});
window.addEventListener("scroll", hideTip);

document.getElementById("filter")?.addEventListener("input", ({ target }) => {
  const words = target.value.toLowerCase().split(/\s+/);
  for (const row of document.querySelectorAll("#cases tbody tr")) {
    row.hidden = !words.every((word) => row.textContent.toLowerCase().includes(word));
  }
});

window.addEventListener("beforeprint", () => {
  for (const details of document.querySelectorAll(".station, #conflict")) details.open = true;
});
// Paper is narrower than the window, and a printer does not wait for the next frame.
const redrawAll = () => redraws.forEach((redraw) => redraw());
matchMedia("print").addEventListener("change", redrawAll);

document.body.classList.add("drawn");

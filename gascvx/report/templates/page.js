const config = {
  responsive: true,
  displaylogo: false,
  showSendToCloud: false,
  modeBarButtonsToRemove: ["select2d", "lasso2d"],
};
const figures = JSON.parse(document.getElementById("figures").textContent);
const drawn = Object.entries(figures).map(([id, figure]) => {
  document.getElementById(id).style.height = `${figure.layout.height}px`;
  return Plotly.newPlot(id, { ...figure, config });
});
Promise.all(drawn).then(() => document.body.classList.add("drawn"));

// Plotly ends an animation that Stop or the slider cuts short by a rejection with no reason.
window.addEventListener("unhandledrejection", (event) => {
  if (event.reason === undefined) event.preventDefault();
});

document.getElementById("filter")?.addEventListener("input", (event) => {
  const words = event.target.value.toLowerCase().split(/\s+/);
  for (const row of document.querySelectorAll("#cases tbody tr")) {
    const text = row.textContent.toLowerCase();
    row.hidden = !words.every((word) => text.includes(word));
  }
});

"use strict";
const template = JSON.parse(document.getElementById("theme").textContent);
for (const figure of document.querySelectorAll("figure")) {
  const { data, layout } = JSON.parse(figure.querySelector("script").textContent);
  const plot = figure.querySelector(".plot");
  if (layout.height) plot.style.height = `${layout.height}px`;
  Plotly.newPlot(plot, data, { ...layout, template }, { responsive: true, displayModeBar: false });
}

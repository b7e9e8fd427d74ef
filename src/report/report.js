// Shows the values under the pointer, and unfolds the tables for printing. The report is complete without it.
"use strict";

const readout = document.createElement("div");
readout.id = "readout";
readout.hidden = true;
document.body.append(readout);

function samplesOf(series) {
  const xs = series.dataset.x.split("\t");
  const ys = series.dataset.y.split("\t");
  const corners = series.querySelector("path").getAttribute("d").matchAll(/[ML](\S+) ([^ML]+)/g);
  return Array.from(corners, (corner, i) => ({ series, left: +corner[1], top: +corner[2], x: xs[i], y: ys[i] }));
}

function clear() {
  readout.hidden = true;
  for (const dot of document.querySelectorAll(".pointed")) dot.remove();
}

function show(plot, samples, event) {
  clear();
  const pointer = new DOMPoint(event.clientX, event.clientY).matrixTransform(plot.getScreenCTM().inverse());
  const distance = (sample) => Math.abs(sample.left - pointer.x);
  const nearest = samples.reduce((best, sample) => (distance(sample) < distance(best) ? sample : best));
  readout.replaceChildren(`${plot.dataset.x} = ${nearest.x}`);
  for (const sample of samples.filter((other) => other.x === nearest.x)) {
    const dot = document.createElementNS(plot.namespaceURI, "circle");
    const attributes = { class: "pointed", cx: sample.left, cy: sample.top, r: 4 };
    for (const [name, value] of Object.entries(attributes)) dot.setAttribute(name, value);
    sample.series.append(dot);
    const key = document.createElement("span");
    key.style.color = getComputedStyle(sample.series).color;
    readout.append("\n", key, `${sample.series.dataset.name}: ${sample.y}`);
  }
  readout.hidden = false;
  const fits = event.clientX + 16 + readout.offsetWidth < document.documentElement.clientWidth;
  readout.style.left = `${Math.max(0, event.clientX + (fits ? 16 : -16 - readout.offsetWidth))}px`;
  readout.style.top = `${Math.min(event.clientY + 16, innerHeight - readout.offsetHeight)}px`;
}

for (const plot of document.querySelectorAll(".plot")) {
  let samples;
  plot.addEventListener("pointermove", (event) => {
    samples ??= Array.from(plot.querySelectorAll(".series"), samplesOf).flat();
    show(plot, samples, event);
  });
  plot.addEventListener("pointerleave", clear);
}

let unfolded = [];
addEventListener("beforeprint", () => {
  clear();
  unfolded = document.querySelectorAll("details:not([open])");
  for (const details of unfolded) details.open = true;
});
addEventListener("afterprint", () => {
  for (const details of unfolded) details.open = false;
});

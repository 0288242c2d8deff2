// Steps the drawing through the table of rows, and saves pictures.
"use strict";

for (const button of document.querySelectorAll("button.save")) {
  button.onclick = () => {
    const text = new XMLSerializer().serializeToString(button.closest("figure").querySelector("svg"));
    const link = document.createElement("a");
    link.href = URL.createObjectURL(new Blob([text], { type: "image/svg+xml" }));
    link.download = `${button.dataset.name}.svg`;
    link.click();
    setTimeout(() => URL.revokeObjectURL(link.href), 60000);
  };
}

const CLASSES = ["zero", "two", "one"];
const lines = [...document.querySelectorAll(".steps tbody tr")];
const [previous, next] = ["previous", "next"].map((id) => document.getElementById(id));
let shown = 0;

function show(rank) {
  const line = lines[rank];
  if (!line) return;
  const svg = document.querySelector("#rows svg");
  const vertices = [...svg.querySelector(".vertices").children];
  const digits = vertices.map(() => 0);
  JSON.parse(line.dataset.twos).forEach((v) => (digits[v] = 1));
  JSON.parse(line.dataset.ones).forEach((v) => (digits[v] = 2));
  vertices.forEach((vertex, v) => vertex.setAttribute("class", CLASSES[digits[v]]));
  for (const edge of svg.querySelector(".edges").children) {
    edge.setAttribute("class", CLASSES[Math.min(...edge.dataset.ends.split(" ").map((v) => digits[v]))]);
  }
  svg.querySelector(".caption").textContent = line.dataset.caption;
  svg.setAttribute("aria-label", line.dataset.caption);

  lines[shown].removeAttribute("aria-current");
  line.setAttribute("aria-current", "true");
  shown = rank;
  previous.disabled = rank === 0;
  next.disabled = rank === lines.length - 1;
}

function step(by) {
  show(shown + by);
  lines[shown].scrollIntoView({ block: "nearest", container: "nearest" });
}

if (lines.length > 0) {
  lines.forEach((line, rank) => (line.onclick = () => show(rank)));
  previous.onclick = () => step(-1);
  next.onclick = () => step(1);
  document.onkeydown = (event) => {
    const by = { ArrowLeft: -1, ArrowRight: 1 }[event.key];
    if (by && !(event.altKey || event.ctrlKey || event.metaKey || event.shiftKey)) step(by);
  };
  show(0);
}

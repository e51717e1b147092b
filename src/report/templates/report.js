function sortBy(header) {
  const ascending = header.getAttribute("aria-sort") !== "ascending";
  for (const other of header.parentNode.children) other.removeAttribute("aria-sort");
  header.setAttribute("aria-sort", ascending ? "ascending" : "descending");
  const body = header.closest("table").tBodies[0];
  const text = (row) => row.cells[header.cellIndex].textContent.trim();
  const rows = [...body.rows].sort((first, second) => {
    const [a, b] = [text(first), text(second)];
    if (!a || !b) return !a - !b;
    const [x, y] = [parseFloat(a), parseFloat(b)];
    return (ascending ? 1 : -1) * (x - y || a.localeCompare(b, "en", { numeric: true }));
  });
  body.append(...rows);
}

for (const header of document.querySelectorAll("th")) {
  header.tabIndex = 0;
  header.addEventListener("click", () => sortBy(header));
  header.addEventListener("keydown", (event) => event.key === "Enter" && sortBy(header));
}

// A title alone shows late, and not at all under a finger.
const tip = document.getElementById("tip");
document.addEventListener("pointerover", (event) => {
  const mark = event.target.closest(".hover circle");
  tip.hidden = !mark;
  if (!mark) return;
  mark.dataset.values ??= mark.textContent;
  mark.replaceChildren();
  tip.textContent = mark.dataset.values;
  tip.style.left = Math.max(0, Math.min(event.clientX + 12, innerWidth - tip.offsetWidth - 4)) + "px";
  tip.style.top = Math.max(0, event.clientY - tip.offsetHeight - 8) + "px";
});

addEventListener("beforeprint", () => document.querySelectorAll("details").forEach((details) => (details.open = true)));

// Builds the page from nodes only, never from markup, so users' text stays text.

function fillNode(node, attributes, children) {
  for (const [name, value] of Object.entries(attributes)) node.setAttribute(name, value);
  for (const child of children.flat(Infinity)) if (child) node.append(child);
  return node;
}

/** Children are nodes, texts, or arrays of them; what is false or empty is left out. */
function html(tag, attributes = {}, ...children) {
  return fillNode(document.createElement(tag), attributes, children);
}

function svg(tag, attributes = {}, ...children) {
  return fillNode(
    document.createElementNS("http://www.w3.org/2000/svg", tag),
    attributes,
    children,
  );
}

/** A heading over a grid of cards, or nothing if there is no card. */
function section(title, cards, layout = "") {
  return (
    cards.some(Boolean) &&
    html("section", {}, html("h2", {}, title), html("div", { class: `cards ${layout}` }, cards))
  );
}

function folded(title, content, open = false) {
  return html(
    "details",
    { class: "card", ...(open && { open: "" }) },
    html("summary", {}, title),
    html("div", { class: "scroll" }, content),
  );
}

/** Columns are {name, cell(row), text, kind}; those without any content are left out. */
function table(columns, rows, rowClass = () => "") {
  const used = columns.filter((column) => rows.some((row) => column.cell(row)));
  const align = (column) => ({
    class: [column.text && "text", column.kind].filter(Boolean).join(" "),
    // A narrow screen shows it in front of the cell.
    ...(column.kind && { "data-heading": column.name }),
  });
  return html(
    "table",
    {},
    html(
      "thead",
      {},
      html(
        "tr",
        {},
        used.map((column) => html("th", align(column), column.name)),
      ),
    ),
    html(
      "tbody",
      {},
      rows.map((row) =>
        html(
          "tr",
          { class: rowClass(row) },
          used.map((column) => html("td", align(column), column.cell(row))),
        ),
      ),
    ),
  );
}

/** Shows what `describe(x, y)` returns for the pointer's place in `node`, if anything. */
function addTooltip(node, describe, onLeave = () => {}) {
  const tooltip =
    document.getElementById("tooltip") ??
    document.body.appendChild(html("div", { id: "tooltip", hidden: "" }));
  const show = (event) => {
    const box = node.getBoundingClientRect();
    const text = describe(event.clientX - box.left, event.clientY - box.top);
    tooltip.textContent = text || "";
    tooltip.hidden = !text;
    const room = document.documentElement.clientWidth - tooltip.offsetWidth - 6;
    tooltip.style.left = `${Math.max(6, Math.min(event.clientX + 14, room))}px`;
    tooltip.style.top = `${Math.max(6, event.clientY - tooltip.offsetHeight - 12)}px`;
  };
  node.addEventListener("pointermove", show);
  node.addEventListener("pointerdown", show);
  node.addEventListener("pointerleave", () => {
    tooltip.hidden = true;
    onLeave();
  });
}

/** Calls `draw` once `node` has a width, and whenever that changes. */
function onWidth(node, draw) {
  let width = 0;
  new ResizeObserver(() => {
    if (node.clientWidth === width) return;
    width = node.clientWidth;
    // A frame later, since drawing may change the heights of observed nodes.
    if (width > 0) requestAnimationFrame(() => draw(width));
  }).observe(node);
}

// Builds the page from its data. A part that fails says so, and leaves the others standing.

function showPage(data) {
  const { name, version, parts } = data.sweep ? sweepPage(data) : runPage(data);
  const build = (part) => {
    try {
      return part();
    } catch (error) {
      reportError(error);
      return html(
        "p",
        { class: "message bad" },
        `A part of this report cannot be shown (${error}).`,
      );
    }
  };
  document.title = `${name} – slabflow`;
  fillNode(document.querySelector("main"), {}, [
    html(
      "header",
      {},
      html("p", { class: "product" }, "slabflow report"),
      html("h1", {}, String(name)),
    ),
    parts.map(build),
    version && html("footer", {}, `Computed by slabflow ${version}`),
  ]);
}

showPage(JSON.parse(document.getElementById("data").textContent));

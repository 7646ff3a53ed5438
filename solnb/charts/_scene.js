// The browser's half of _scene_live.py: draws the traces with one plotly.js for the whole page.

const PATIENCE = 30000; // ms before asking again, in case the kernel that was asked has gone

const library = (globalThis.solnbPlotly ??= { asked: -Infinity });
library.ready ??= new Promise((resolve) => (library.resolve = resolve));

function initialize({ model }) {
  model.on("msg:custom", (_, [source]) => {
    if (library.loaded) return;
    const module = { exports: {} };
    new Function("module", "exports", new TextDecoder().decode(source))(module, module.exports);
    library.loaded = true;
    library.resolve(module.exports);
  });
}

function render({ model, el }) {
  if (!library.loaded && Date.now() - library.asked > PATIENCE) {
    library.asked = Date.now();
    model.send("plotly.js");
  }
  const plot = el.appendChild(document.createElement("div"));
  plot.style.height = `${model.get("frame").height}px`;
  plot.textContent = "The 3-D view loads when the kernel is free…";

  let visible = false;
  let stale = true;
  let request = 0;

  // Once a frame at most, and only on screen: a WebGL scene is slow to set up.
  function draw() {
    cancelAnimationFrame(request);
    request = requestAnimationFrame(async () => {
      const Plotly = await library.ready;
      if (!visible || !stale) return;
      stale = false;
      if (!plot.data) plot.textContent = "";
      // plotly writes into what it is given, so it gets copies.
      const traces = structuredClone([...model.get("surfaces"), ...model.get("curves")]);
      const layout = { ...structuredClone(model.get("frame")), width: el.clientWidth };
      layout.font.color = getComputedStyle(el).getPropertyValue("--jp-ui-font-color1") || "#333";
      // The wheel should scroll the notebook, even over a chart.
      Plotly.react(plot, traces, layout, { scrollZoom: false, displaylogo: false });
    });
  }

  function redraw() {
    stale = true;
    draw();
  }

  const observers = [
    new ResizeObserver(redraw),
    new IntersectionObserver((entries) => {
      visible = entries.at(-1).isIntersecting;
      draw();
    }),
  ];
  for (const observer of observers) observer.observe(el);
  for (const name of ["surfaces", "curves", "frame"]) model.on(`change:${name}`, redraw);

  return () => {
    visible = false;
    for (const observer of observers) observer.disconnect();
    library.ready.then((Plotly) => Plotly.purge(plot));
  };
}

export default { initialize, render };

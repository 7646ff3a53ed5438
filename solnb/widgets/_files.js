// The browser's half of _files.py: buttons that send a file to the kernel, or fetch one from it.

const PIECE = 1 << 20; // bytes; a server drops a message of over 10 MB without a word

function button(el, label, onClick) {
  const made = el.appendChild(document.createElement("button"));
  made.className = "jupyter-button widget-button";
  made.textContent = label;
  made.onclick = onClick;
  return made;
}

function upload(model, el) {
  const input = el.appendChild(document.createElement("input"));
  Object.assign(input, { type: "file", hidden: true });
  button(el, "Upload a file…", () => input.click()).classList.add("mod-primary");
  input.onchange = async () => {
    const [file] = input.files;
    if (!file) return;
    const about = { name: file.name, size: file.size };
    // Of a file that is too large the kernel hears only the size, and says so.
    const bytes = file.size > model.get("limit") ? new ArrayBuffer(0) : await file.arrayBuffer();
    let start = 0;
    do {
      model.send({ ...about, start }, undefined, [bytes.slice(start, start + PIECE)]);
    } while ((start += PIECE) < bytes.byteLength);
    input.value = ""; // so that the same file can come again
  };
}

function download(model, el) {
  const view = Math.random(); // only the view that asked saves the file
  for (const [format, label] of model.get("formats")) {
    button(el, label, () => model.send({ format, view })).title = `Download as ${label}`;
  }
  const save = (message, [content]) => {
    if (message.view !== view) return;
    const href = URL.createObjectURL(new Blob([content]));
    Object.assign(document.createElement("a"), { href, download: message.name }).click();
    setTimeout(() => URL.revokeObjectURL(href), 60000);
  };
  model.on("msg:custom", save);
  return () => model.off("msg:custom", save);
}

function render({ model, el }) {
  el.classList.add("solnb-files");
  return (model.get("formats") ? download : upload)(model, el);
}

export default { render };

// Runs Python off the page's thread. The first message has the notebook's code, and all later ones
// are events for its widgets.

const early = [];
let receive = (message) => early.push(message);
let loaded = 0;

function failed(kind, error) {
  console.error(error);
  postMessage({ failed: kind });
}

/** All downloads, Pyodide's too, report their progress and their failure. Pyodide would only log that. */
function watchDownloads() {
  const plainFetch = fetch;
  self.fetch = async (url) => {
    const chunks = [];
    try {
      const response = await plainFetch(url);
      if (!response.ok) throw new Error(`${url}: status ${response.status}`);
      for (let reader = response.body.getReader(), chunk; (chunk = (await reader.read()).value); ) {
        chunks.push(chunk);
        postMessage({ loaded: (loaded += chunk.length) });
      }
    } catch (error) {
      failed("download", error);
      return new Promise(() => {});
    }
    // Browsers refuse WebAssembly with another type, which older servers send. The rest has no use for one.
    return new Response(new Blob(chunks), { headers: { "Content-Type": "application/wasm" } });
  };
}

async function loadPython(runtime) {
  const archives = [`${runtime}libraries.zip`, "theseus.zip"].map(async (url) => (await fetch(url)).arrayBuffer());
  const scripts = Promise.all([import(`${runtime}pyodide.js`), import(`${runtime}pyodide.asm.js`)]);
  scripts.catch((error) => failed(error instanceof SyntaxError ? "browser" : "download", error));
  const [{ loadPyodide }, { default: createPyodideModule }] = await scripts;
  const python = await loadPyodide({ indexURL: runtime, createPyodideModule });
  const extractDir = python.runPython("import site; site.getsitepackages()[0]");
  for (const archive of archives) python.unpackArchive(await archive, "zip", { extractDir });
  return python;
}

async function run(python, program) {
  const kernel = python.pyimport("theseus_core.site.kernel");
  function replay() {
    receive = ({ id, event, buffers }) => kernel.receive(id, event, buffers[0]);
    early.forEach(receive);
  }
  await kernel.start(program, replay, (text, buffers) => postMessage({ text, buffers: buffers.toJs() }));
}

onmessage = ({ data: { program, runtime } }) => {
  onmessage = ({ data }) => receive(data);
  watchDownloads();
  loadPython(runtime).then(
    (python) => run(python, program).catch((error) => failed("python", error)),
    (error) => failed("browser", error),
  );
};

// Pyodide cannot go on after a fatal error, such as a lack of memory.
onunhandledrejection = ({ reason }) => reason?.pyodide_fatal_error && failed("python", reason);

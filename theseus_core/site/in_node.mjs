// The two steps of a build that need the browser's own Python. Node runs it with the same Pyodide.
//
//   node in_node.mjs RUNTIME compile FOLDER ARCHIVE
//   node in_node.mjs RUNTIME snapshot ARCHIVE PROGRAM

import { readFileSync, writeFileSync } from "node:fs";
import { pathToFileURL } from "node:url";

const [runtime, task, ...paths] = process.argv.slice(2);
const { loadPyodide } = await import(pathToFileURL(`${runtime}/node_modules/pyodide/pyodide.mjs`));
const read = (path) => new Uint8Array(readFileSync(path));

const COMPILE = `
import compileall, pathlib, shutil
if not compileall.compile_dir("/source", legacy=True, optimize=2, quiet=1, stripdir="/source"):
    raise SystemExit("A file could not be compiled.")
for pattern in ("*.py", "*.pyi", "*.pyd", "*.pxd", "*.c", "*.a"):
    for path in list(pathlib.Path("/source").rglob(pattern)):
        path.unlink()
shutil.make_archive("/compiled", "zip", "/source")
`;

/** Replace the folder's Python files by their bytecode, which has no docstrings, and pack it. */
async function compile(folder, archive) {
  const python = await loadPyodide({ stdout: console.error });
  python.mountNodeFS("/source", folder);
  python.runPython(COMPILE);
  writeFileSync(archive, python.FS.readFile("/compiled.zip"));
}

/** Run a notebook's cells, and print what its page shows first. */
async function snapshot(archive, program) {
  const python = await loadPyodide({ stdLibURL: `${runtime}/public/python_stdlib.zip`, stdout: console.error });
  for (const path of [`${runtime}/public/libraries.zip`, archive]) {
    python.unpackArchive(read(path), "zip", { extractDir: python.runPython("import site; site.getsitepackages()[0]") });
  }
  const kernel = python.pyimport("theseus_core.site.kernel");
  console.log(await kernel.first_screen(readFileSync(program, "utf8")));
}

await { compile, snapshot }[task](...paths).catch((error) => {
  console.error(error.message);
  process.exitCode = 1;
});

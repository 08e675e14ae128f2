// Cargo's runner for WASI. The program sees the current folder and the temporary one.
import fs from "node:fs";
import os from "node:os";
import { WASI } from "node:wasi";

const [, , program, ...rest] = process.argv;
const system = new WASI({
  version: "preview1",
  args: [program, ...rest],
  env: process.env,
  preopens: { ".": ".", [process.cwd()]: ".", "/tmp": os.tmpdir() },
  returnOnExit: true,
});
const module = new WebAssembly.Module(fs.readFileSync(program));
process.exitCode = system.start(new WebAssembly.Instance(module, system.getImportObject()));

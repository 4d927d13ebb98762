// Cargo's runner for a binary of wasm-bindgen-test: MODULE [FILTER]. It runs the tests in a worker
// in Chromium.
//
// wasm-bindgen-cli has such a runner too, but compiling it takes longer than all these tests.
import { once } from "node:events";
import { createReadStream } from "node:fs";
import { createServer } from "node:http";
import { basename, extname, join } from "node:path";
import { launchChromium } from "./programs.js";
import { BINDGEN, root, run } from "./wasm.js";

const TIMEOUT_MS = 600_000;
const [module = "", filter = ""] = process.argv.slice(2);
const folder = join(root, "target/wasm-test");

const WORKER = `
import init, { WasmBindgenTestContext } from "./test.js";
self.__wbg_test_output_writeln = (line) => console.log(line);
self.__wbg_test_invoke = (test) => test();
try {
  const wasm = await init({ module_or_path: "test_bg.wasm" });
  const names = Object.keys(wasm).filter((name) => name.startsWith("__wbgt_") && name.includes(${JSON.stringify(filter)}));
  const passed = await new WasmBindgenTestContext(false).run(names.map((name) => wasm[name]));
  postMessage(passed && names.length > 0);
} catch (error) {
  console.log(error.stack);
  postMessage(false);
}`;

/** In the page. @returns {Promise<boolean>} */
const runWorker = (/** @type {number} */ timeout) =>
  new Promise((resolve, reject) => {
    const worker = new Worker("worker.js", { type: "module" });
    worker.onmessage = ({ data }) => resolve(data === true);
    worker.onerror = ({ message }) => reject(new Error(`the tests' worker failed: ${message}`));
    setTimeout(() => reject(new Error("the tests did not end")), timeout);
  });

// The binary's start would be the `main` of Rust's own harness.
run(BINDGEN, [module, folder, "test", "--no-start"]);

// A real server, since the module is too large to hand over through the browser's debugging link.
const server = createServer(({ url = "" }, response) => {
  const name = basename(url);
  const type = { ".js": "text/javascript", ".wasm": "application/wasm" }[extname(name)];
  response.setHeader("Content-Type", type ?? "text/html");
  if (name.startsWith("test")) createReadStream(join(folder, name)).pipe(response);
  else response.end(name === "worker.js" ? WORKER : "");
}).listen(0, "127.0.0.1");
await once(server, "listening");
const { port } = /** @type {import("node:net").AddressInfo} */ (server.address());

const browser = await launchChromium();
try {
  const page = await browser.newPage();
  page.on("console", (message) => console.log(message.text()));
  await page.goto(`http://127.0.0.1:${port}/`);
  process.exitCode = (await page.evaluate(runWorker, TIMEOUT_MS)) ? 0 : 1;
} finally {
  await browser.close();
  server.close();
}

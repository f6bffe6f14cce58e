// `node assemble.js MODULE.wasm PAGE.html` adds the compiler and the editor to the page of explain.

import { readFileSync, readdirSync, writeFileSync } from "node:fs";
import { join, resolve } from "node:path";
import { deflateRawSync } from "node:zlib";
import { buildSync } from "esbuild";
import { examples } from "./examples.js";

const [wasmFile, output] = process.argv.slice(2);
const root = resolve(import.meta.dirname, "..");
const read = (/** @type {string} */ path) => readFileSync(join(root, path), "utf8");
const explain = (/** @type {string} */ name) => read(`src/inspect/explain/page/${name}`);
const own = (/** @type {string} */ name) => read(`playground/page/${name}`);

const bundle = buildSync({
  absWorkingDir: import.meta.dirname,
  entryPoints: ["page/start.js"],
  bundle: true,
  minify: true,
  format: "esm",
  metafile: true,
  write: false,
});

/** The licence of each package in the bundle, which must travel with it. */
function licences() {
  const folders = Object.keys(bundle.metafile.inputs).flatMap(
    (path) => path.match(/^node_modules\/(@[^/]+\/)?[^/]+/)?.[0] ?? [],
  );
  return [...new Set(folders)].map((folder) => {
    const file = readdirSync(join(root, "playground", folder)).find((it) => /^licen/i.test(it));
    return `${folder.replace("node_modules/", "")}\n\n${read(`playground/${folder}/${file}`)}`;
  });
}

const data = {
  wasm: deflateRawSync(readFileSync(wasmFile), { level: 9 }).toString("base64"),
  worker: own("worker.js"),
  examples: examples(root),
};
const styles = ["theme", "controls", "panes", "sections", "layout"].map((it) =>
  explain(`${it}.css`),
);

const assembly = explain("assembly.html").match(/<section[^]*<\/section>/)?.[0];

/** Each text of the page of `explain`, and what the playground has in its place. */
const changes = {
  "script-src 'unsafe-inline'": "script-src 'unsafe-inline' 'wasm-unsafe-eval'; worker-src blob:",
  "<title>tac2jvm</title>": "<title>tac2jvm playground</title>",
  "<h1></h1>": "<h1>tac2jvm</h1>",
  "</nav>": `<button data-tab="views" title="Key 7">Views</button>
    <button data-tab="practice" title="Key 8">Practice</button></nav>`,
  "<main>": `${own("editor.html")}<main>`,
  '<div class="switches">': `<div class="switches">${own("from.html")}`,
  "</main>": `${assembly}${own("views.html")}${own("practice.html")}</main>`,
  "</html>": `<!--\n${licences().join("\n").replaceAll("--", "-")}-->\n</html>`,
  "{{style}}": styles.join("") + own("playground.css"),
  "{{script}}": bundle.outputFiles[0].text,
  "{{data}}": JSON.stringify(data).replaceAll("<", "\\u003c"),
};
let page = explain("page.html").replace("{{body}}", () => explain("program.html"));
for (const [old, replacement] of Object.entries(changes)) {
  if (page.split(old).length !== 2) throw new Error(`the page must have ${old} once`);
  page = page.replace(old, () => replacement);
}
writeFileSync(output, page);
console.log(`${output}: ${Buffer.byteLength(page)} bytes`);

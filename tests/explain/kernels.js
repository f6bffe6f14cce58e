// `node kernels.js` times the benchmark's kernels in the playground, in Chromium.

import { readFileSync, readdirSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import { root } from "./browser.js";
import { follow, onPlayground } from "./playground.js";

const kernels = join(root, "benches/kernels");

test("the kernels", () =>
  onPlayground({}, async (page) => {
    for (const name of readdirSync(kernels)) {
      const file = readdirSync(join(kernels, name)).find((it) => !it.endsWith(".java")) ?? "";
      await follow(page, { source: readFileSync(join(kernels, name, file), "utf8") });
      const start = performance.now();
      await page.waitForSelector("#run:not([data-state=running])", { timeout: 0 });
      const seconds = ((performance.now() - start) / 1000).toFixed(1);
      console.log(`| ${name} | ${seconds} s | ${await page.innerText("#ending")} |`);
    }
  }));

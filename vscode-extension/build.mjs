import { copyFileSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { build } from "esbuild";

const shared = { bundle: true, minify: true, metafile: true, outdir: "dist", logLevel: "warning" };

const bundles = await Promise.all([
  build({ ...shared, entryPoints: ["src/extension.ts"], platform: "node", target: "node20", external: ["vscode"] }),
  build({ ...shared, entryPoints: { explorer: "webview/main.ts" }, target: "es2022" }),
]);

// vsce packages nothing from outside this folder. Git ignores the copy.
copyFileSync("../LICENSE", "LICENSE");

// The licences of the bundled libraries ask that their text comes along.
const inputs = bundles.flatMap(({ metafile }) => Object.keys(metafile.inputs));
const libraries = new Set(inputs.flatMap((file) => /.*node_modules\/(?:@[^/]+\/)?[^/]+/.exec(file) ?? []));
writeFileSync("dist/third-party-licenses.txt", [...libraries].sort().map(notice).join("\n\n"));

function notice(library) {
  const licence = readdirSync(library).find((name) => /^licen[cs]e/i.test(name));
  if (!licence) throw new Error(`${library} has no licence file`);
  return `${library.split("node_modules/").at(-1)}\n\n${readFileSync(join(library, licence), "utf8")}`;
}

// `deno task test:browser`: the packed library in headless Chromium.
import { deepStrictEqual, ok, strictEqual } from "node:assert/strict";
import * as library from "../../mod.ts";
import { MAKE_REPOSITORY, processTest, ROOT } from "../support/process.js";
import { useLibrary } from "./page.js";

const TIMEOUT_MS = 120_000;
const CHROMIUM = [
  ...["--headless", "--no-sandbox", "--disable-gpu", "--no-first-run", "--no-proxy-server"],
  "--disable-background-networking",
  "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1",
];

/** Opens a page that has this Content-Security-Policy, and gives what it reports. */
async function visit(box, policy) {
  const { promise: reported, resolve, reject } = Promise.withResolvers();
  const respond = (body, type) =>
    new Response(body, { headers: { "content-type": type, "content-security-policy": policy } });
  await using server = Deno.serve(
    { hostname: "127.0.0.1", port: 0, onListen() {} },
    async (request) => {
      const { pathname } = new URL(request.url);
      if (pathname === "/") {
        return respond('<script type="module" src="start.js"></script>', "text/html");
      }
      if (pathname === "/report") resolve(await request.json());
      if (!pathname.endsWith(".js")) return new Response(null, { status: 204 });
      return respond(box.read(pathname), "text/javascript; charset=utf-8");
    },
  );
  const browser = new Deno.Command("chromium", {
    args: [
      ...CHROMIUM,
      `--user-data-dir=${box.folder}/profile`,
      `http://127.0.0.1:${server.addr.port}/`,
    ],
    stdout: "null",
    stderr: "null",
  }).spawn();
  const timer = setTimeout(() => reject(new Error("the page has not reported")), TIMEOUT_MS);
  try {
    return await reported;
  } finally {
    clearTimeout(timer);
    browser.kill("SIGTERM");
    await browser.status;
  }
}

processTest(
  "Chromium gives Deno's bytes, with WebAssembly and where that is forbidden",
  async (box) => {
    const packing = await box.shell(`${MAKE_REPOSITORY}
    (cd origin && deno pack --quiet --output ../populate.tgz) && tar xf populate.tgz`);
    strictEqual(packing.code, 0, packing.stderr);
    box.write("page.js", Deno.readTextFileSync(`${ROOT}tests/browser/page.js`));
    box.write("start.js", 'import { report } from "./page.js"; report();');
    const expected = await useLibrary(library);
    const allowed = await visit(box, "script-src 'self' 'wasm-unsafe-eval'");
    deepStrictEqual(allowed.results, expected);
    ok(allowed.kernels > 0);
    deepStrictEqual(await visit(box, "script-src 'self'"), { results: expected, kernels: 0 });
  },
);

// types_test.js has the compiler check this file. It is never run.

import { z } from "zod";
import { loadLayers } from "../../layers.ts";
import { type JsonObject, type OptionsTree, PopulateStream } from "../../mod.ts";
import { is } from "../library/tree_types.ts";

const schema = z.object({
  server: z.object({ port: z.number(), host: z.string().default("localhost") }),
  size: z.string().transform(Number),
});
const options = await loadLayers(["a.yaml", new URL("file:///b"), { debug: true }], { schema });
is<z.input<typeof schema>>()(options.toJSON(), true);
is<number>()(options.get("/server/port"), true);
is<string | undefined>()(options.get("/server/host"), true);
is<string>()(options.get("/size"), true);
is<{ source: string; line: number } | undefined>()(options.originOf("/size"), true);
options.subscribe("/server", (server) => is<number>()(server.port, true));
export const tree: OptionsTree = options;
new PopulateStream({ tree: options });

is<JsonObject>()((await loadLayers([], { env: "APP" })).toJSON(), true);
is<number>()((await loadLayers<{ a: number }>([])).get("/a"), true);
// @ts-expect-error This is no schema.
await loadLayers([], { schema: {} });

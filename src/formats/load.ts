import type { FormatName } from "./choose.ts";
import type { Format } from "./format.ts";

const LOADERS: Readonly<Record<FormatName, () => Promise<Format>>> = {
  yaml: async () => (await import("./yaml.ts")).readYaml,
  toml: async () => (await import("./toml.ts")).readToml,
  json5: async () => (await import("./json5.ts")).readJson5,
};

/** Loads a format's reader, which may download its parser. An error's message is one line. */
export async function loadFormat(name: FormatName): Promise<Format> {
  try {
    return await LOADERS[name]();
  } catch (cause) {
    const message = cause instanceof Error ? cause.message : String(cause);
    const reason = message.trim().split("\n")[0]!.replace(/[.:]$/, "");
    const advice = "it is downloaded on first use, so run once with access to the network";
    throw new Error(`the ${name.toUpperCase()} parser cannot be loaded (${reason}); ${advice}`, {
      cause,
    });
  }
}

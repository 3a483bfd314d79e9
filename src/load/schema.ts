/** Checks a tree with a Standard Schema (https://standardschema.dev). */

import { PopulateError } from "../library/populate_error.ts";
import { pointerFrom } from "../options/paths.ts";
import { describeOrigin, type Origin } from "../origins/origins.ts";
import { printable } from "../printable.ts";
import type { LayeredTree } from "./layered_tree.ts";
import type { OriginMap } from "./origin_map.ts";

/** A shorter value, such as `1` or `on`, turns up in a schema's words by chance. */
const MIN_TELLTALE = 4;

/**
 * What is used of a Standard Schema, version 1.
 *
 * @internal
 */
export interface Schema<Input = unknown> {
  readonly "~standard": {
    readonly validate: (value: unknown) => Result | Promise<Result>;
    readonly types?: { readonly input: Input } | undefined;
  };
}

interface Result {
  readonly issues?: readonly Issue[] | undefined;
}

interface Issue {
  readonly message: string;
  readonly path?: readonly (PropertyKey | { readonly key: PropertyKey })[] | undefined;
}

export function isSchema(value: unknown): value is Schema {
  return typeof (value as Schema)["~standard"]?.validate === "function";
}

/**
 * Rejects with a line for each issue that the schema finds. `secrets` are the values of the
 * variables, which the message must not show.
 */
export async function checkSchema(
  schema: Schema,
  tree: LayeredTree,
  origins: OriginMap,
  secrets: readonly string[],
): Promise<void> {
  const { issues } = await schema["~standard"].validate(tree.toJSON());
  if (!issues) return;
  const telltales = secrets.flatMap(withInnerStrings).filter((it) => it.length >= MIN_TELLTALE);
  let source: string | undefined;
  const lines = issues.map(({ path, message }) => {
    const keys = Array.from(path ?? [], (it) => String(typeof it === "object" ? it.key : it));
    const pointer = pointerFrom(keys);
    const origin = tree.originOf(pointer);
    source ??= origin?.source;
    // A check across several values may quote a variable in an issue about another value.
    const mayQuote = (origin && origins.within(pointer).some(isVariable)) ||
      telltales.some((it) => message.includes(it));
    const words = mayQuote
      ? "not accepted (the reason is left out, as it may quote a variable)"
      : message;
    const place = origin ? describeOrigin(origin) : "not set";
    return printable(`  ${pointer ? `${pointer} (${place})` : "the whole tree"}: ${words}`);
  });
  const message = ["the options do not fit the schema:", ...lines].join("\n");
  throw Object.assign(new PopulateError("schema", message), { source });
}

/** A variable's value, and the strings in it, in case it is JSON. */
function withInnerStrings(value: string): string[] {
  return [value, ...Array.from(value.matchAll(/"((?:\\.|[^"\\])*)"(?!\s*:)/g), (it) => it[1]!)];
}

function isVariable({ source, line }: Origin): boolean {
  return line === 0 && source.startsWith("$");
}

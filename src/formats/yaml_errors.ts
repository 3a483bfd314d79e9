import { printable } from "../printable.ts";
import { Fault } from "../rejection.ts";
import { pastDepthLimit } from "./document_writer.ts";

/** How much text before and after an error is searched for its cause. */
const REACH = 120;
/** Some of the parser's reasons quote the input. */
const LONGEST_REASON = 200;

/** Makes a fault of an error that js-yaml has found at `at` in `text`. */
export function parserFault(reason: string, text: string, at: number): Fault {
  if (reason.startsWith("nesting exceeded")) return pastDepthLimit(at);
  return new Fault({
    code: reason.startsWith("unexpected end") ? "unfinished" : "syntax",
    reason: `not valid YAML: ${printable(reason.slice(0, LONGEST_REASON))}`,
    hint: hintFor(reason, text, at),
  }, at);
}

/** Names the cause of the common mistakes for which the parser's reason is misleading. */
function hintFor(reason: string, text: string, at: number): string | undefined {
  const before = text.slice(Math.max(0, at - REACH), at);
  const after = text.slice(at, at + REACH);
  if (/(?:^|[:-]) *\u00a0/m.test(before + after)) {
    return "there is a no-break space (U+00A0) nearby, which YAML does not take for a space";
  }
  if (after.startsWith("```")) return "remove the Markdown fence around the YAML";
  if (reason === "deficient indentation") return "a bracket or a quote above may not be closed";
  if (after.startsWith(":") && /: [^\n]*$/.test(before)) {
    return "put a string that contains `: ` in quotes";
  }
}

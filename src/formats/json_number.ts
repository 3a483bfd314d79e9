import { syntaxFault } from "../parser/faults.ts";

/** Changing base takes more than linear time. */
const MAX_CONVERTED = 100_000;

/**
 * Spells a valid, finite number of TOML or JSON5 as JSON does, and keeps its decimal digits. `at`
 * is where it is written.
 */
export function jsonNumber(written: string, at: number): string {
  const sign = written.startsWith("-") ? "-" : "";
  const digits = written.replace(/^[-+]|_/g, "");
  if (!/^0[box]/i.test(digits)) return sign + digits.replace(/^\./, "0.").replace(/\.(?!\d)/, ".0");
  if (digits.length > MAX_CONVERTED) {
    throw syntaxFault(at, `a number over ${MAX_CONVERTED} characters must be decimal`);
  }
  return sign + BigInt(digits);
}

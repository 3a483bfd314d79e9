import { flagName, ROWS } from "./settings.ts";

export const VERSION = "0.3.0";
const WIDTH = 96;

/** The lines for the flags of one section, with their explanations from `column` on. */
export function flagHelp(section: string, indent: number, column: number, only?: string[]): string {
  const line = new RegExp(`\\S.{0,${WIDTH - column - 1}}(?= |$)`, "g");
  return ROWS.filter(([name]) => only?.includes(name) ?? true).flatMap(([name, { kind, help }]) =>
    Object.entries(help?.[section] ?? {}).map(([argument, text]) => {
      const usage = `${kind.letter ? `-${kind.letter}, ` : ""}${flagName(name)} ${argument}`;
      const start = (" ".repeat(indent) + usage).padEnd(column);
      return start + text.match(line)!.join(`\n${" ".repeat(column)}`);
    })
  ).join("\n");
}

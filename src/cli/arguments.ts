import { filesFrom } from "../files/reading.ts";
import { DEFAULTS, optionsOf, type Settings, settingsFrom } from "../options/settings.ts";
import { Failure, FLAG_WORDING } from "../system/failure.ts";

export interface Command {
  settings: Settings;
  files: string[];
  /** `-h` gives the short help, and `--help` all of it. */
  isHelpShort: boolean;
}

export async function parseCommand(args: string[]): Promise<Command> {
  // Loaded only if needed, because `node:util` takes half as long as starting Deno does.
  const { options, words } = args.length > 0
    ? (await import("../system/flags.ts")).readFlags(args, optionsOf(["command"]))
    : { options: {}, words: [] };
  const given = settingsFrom(options, ["command"], DEFAULTS, FLAG_WORDING);
  const rawString = given.get !== undefined && given.output === "patches";
  const settings: Settings = {
    ...given,
    ...rawString && { output: "tree", rawString },
    resume: given.resume || (given.follow && !!given.journal),
  };
  const files = filesFrom(words, settings);
  checkUseOfStdin(settings, files.includes("-"));
  return { settings, files, isHelpShort: !args.includes("--help") };
}

function checkUseOfStdin({ resume, from, base }: Settings, isInput: boolean): void {
  if (resume && isInput) {
    throw new Failure(
      "stdin cannot be resumed: name the files, or leave out --resume and --follow",
    );
  }
  if (from === "-" && (base === "-" || isInput)) {
    throw new Failure("--from - takes stdin, so the instructions must come from a file");
  }
  if (base === "-" && isInput) {
    throw new Failure("--base - takes stdin, so the other instructions must come from a file");
  }
}

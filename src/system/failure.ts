import { flagName, type Wording } from "../options/settings.ts";

/** With `--exit-code`, 1 stands for a change, and rejected input is a failure. */
export const ExitStatus = { OK: 0, REJECTED: 1, CHANGED: 1, ABSENT: 1, FAILED: 2 } as const;

/** Bad usage, or a file that cannot be read or written. The message is ready to be shown. */
export class Failure extends Error {}

export const FLAG_WORDING: Wording = {
  name: flagName,
  error: (option, complaint) => new Failure(`${flagName(option)} ${complaint}`),
};

/** A failure of one input, which need not keep the others from being read. */
export class SourceFailure extends Failure {
  /** Whether the text before the failure is whole, so that its last line counts without an end. */
  readonly endsText: boolean;

  constructor(message: string, { endsText = false } = {}) {
    super(message);
    this.endsText = endsText;
  }
}

/** Ends the run early, with nothing more to say. */
export class Stop extends Error {}

/** Why a file operation failed and what to do about it. `permission` is the flag it needs. */
export function explain(error: unknown, permission = "--allow-read (-R)"): string {
  const { errors } = Deno;
  if (error instanceof errors.NotCapable) {
    const needed = error.message.includes("--allow-all") ? "--allow-all (-A)" : permission;
    return `run Deno with ${needed}, written before the script's name`;
  }
  if (error instanceof errors.NotFound) return "no such file or folder; check the path";
  if (error instanceof errors.PermissionDenied) {
    return "permission denied; check its owner and mode";
  }
  if (error instanceof errors.IsADirectory) return "it is a folder; name a file instead";
  const message = error instanceof Error ? error.message : String(error);
  return message.replace(/ \(os error \d+\).*/s, "");
}

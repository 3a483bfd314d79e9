import type { Kind } from "./kinds.ts";

/** `library` is `OptionsTree` and both streams, and `command` is cli.ts. `layers` is `loadLayers`. The verbs are cluster.ts's. */
export type Taker = "library" | "streams" | "PatchLineStream" | "layers" | "command" | Verb;
export type Verb = "create" | "send" | "work" | "patches" | "tree" | "status" | "delete";

/** The code that only some options need. The command loads it on demand, since each file takes time. */
export type ModuleName = "logs" | "steps" | "arrays" | "outputs" | "origins";

/** The kernel can parse and fold whole lines, or only fold the tapes that JavaScript has made. */
export type KernelUse = "lines" | "tapes" | false;

/** A row of the table. Its functions are called only if the option does not have its default. */
export interface Option<T, Settings> {
  readonly kind: Kind<T>;
  readonly takenBy: readonly Taker[];
  /**
   * The step of the pipeline that it changes, if any. All but `printing` are stored with a
   * position, and a cluster's tree keeps `records` and `folding`.
   */
  readonly affects?: "reading" | "records" | "folding" | "printing";
  /** Without this, an option that affects the pipeline turns the kernel off. */
  kernel?(settings: Settings): KernelUse;
  module?(settings: Settings): ModuleName | ModuleName[] | false;
  /** What is wrong with it beside the other options. `name` spells one as the user writes it. */
  conflict?(settings: Settings, name: (option: keyof Settings) => string): string | false;
  /** For each section of a help text, what each form of its argument does. */
  readonly help?: Record<string, Record<string, string>>;
}

import type { Settings } from "../options/settings.ts";
import type { Origins } from "../origins/origins.ts";
import type { ChangePrinter } from "../patch/change_printer.ts";
import type { Notices } from "../records/notices.ts";
import type { Store } from "../tree/store.ts";

export interface PrinterContext {
  readonly isColoured?: boolean;
  readonly notices?: Notices | undefined;
}

export interface EndContext {
  readonly isTerminal?: boolean;
  readonly origins?: Origins | undefined;
}

/** A value of `--output`. It prints the changes as they come, or the tree at the end. */
export interface Output {
  printer?(store: Store, settings: Settings, context: PrinterContext): ChangePrinter;
  /** Each chunk is valid until the next is asked for. Gives nothing if `--get` names nothing. */
  atEnd?(store: Store, settings: Settings, context?: EndContext): Iterable<Uint8Array> | undefined;
}

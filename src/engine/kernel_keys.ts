import { stepsOf } from "../tree/indexes/key_pointer.ts";
import type { Kernel } from "../wasm/kernel.ts";
import { Cell } from "../wasm/memory_map.ts";

const { FALLEN_ARRAY, FALLEN_KEY, IS_REPEATED } = Cell;

type OnFallBack = (line: number, array: number, key: { text: string }, isRepeated: boolean) => void;

/** Gives a kernel the pointers of `--item-key`, and passes on how they fare there. */
export class KernelKeys {
  readonly #cells: Int32Array;
  readonly #report: OnFallBack;
  /** Each pointer, by the address of its steps. */
  readonly #texts = new Map<number, string>();

  constructor({ buffer, cells, functions }: Kernel, texts: readonly string[], report: OnFallBack) {
    this.#cells = cells;
    this.#report = report;
    for (const text of texts.toReversed()) {
      const steps = stepsOf(text);
      const address = functions.allocateWords(steps.length);
      new Int32Array(buffer, address, steps.length).set(steps);
      functions.addItemKey(address);
      this.#texts.set(address, text);
    }
  }

  /** A call ends with an instruction that falls back, so the tree still has that array's path. */
  afterCall(lastLine: number): void {
    const cells = this.#cells;
    if (cells[FALLEN_ARRAY] === 0) return;
    const text = this.#texts.get(cells[FALLEN_KEY]!)!;
    this.#report(lastLine, cells[FALLEN_ARRAY]!, { text }, cells[IS_REPEATED] !== 0);
    cells[FALLEN_ARRAY] = 0;
  }
}

import { stepsOf } from "../tree/indexes/key_pointer.ts";
import type { Kernel } from "../wasm/kernel.ts";
import { Cell } from "../wasm/memory_map.ts";

const { FALLBACK_ARRAY, FALLBACK_KEY, IS_REPEATED } = Cell;

interface FallbackListener {
  beginInstruction(line: number): void;
  fellBack(array: number, pointer: { text: string }, isRepeated: boolean): void;
}

/** Gives a kernel the pointers of `--item-key`, and reports an array that they do not match. */
export class KernelKeys {
  readonly #cells: Int32Array;
  readonly #report: FallbackListener;
  /** Each pointer, by the address of its steps. */
  readonly #texts = new Map<number, string>();

  constructor(
    { buffer, cells, functions }: Kernel,
    texts: readonly string[],
    report: FallbackListener,
  ) {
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

  /** The kernel stops after an instruction that falls back, so the array is still in the tree. */
  afterCall(lastLine: number): void {
    const cells = this.#cells;
    if (cells[FALLBACK_ARRAY] === 0) return;
    const text = this.#texts.get(cells[FALLBACK_KEY]!)!;
    this.#report.beginInstruction(lastLine);
    this.#report.fellBack(cells[FALLBACK_ARRAY]!, { text }, cells[IS_REPEATED] !== 0);
    cells[FALLBACK_ARRAY] = 0;
  }
}

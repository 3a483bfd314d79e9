import { Exchange } from "../../src/tree/exchange.ts";
import type { Store } from "../../src/tree/store.ts";
import type { Int32Array } from "./bytes/arrays";
import { TREE } from "./layout";

/** The kernel's end of the cells through which the tree comes and goes. An array is its address. */
export class TreeCells extends Exchange {
  private cell: usize = 0;
  private isTaking: bool = false;

  take(tree: Store): void {
    this.cell = TREE;
    this.isTaking = true;
    tree.exchange(this);
  }

  give(tree: Store): void {
    this.cell = TREE;
    this.isTaking = false;
    tree.exchange(this);
  }

  number(value: i32): i32 {
    if (!this.isTaking) store<i32>(this.cell, value);
    this.cell += 4;
    return load<i32>(this.cell - 4);
  }

  flag(value: bool): bool {
    return this.number(i32(value)) != 0;
  }

  array(words: Int32Array, _used: i32): Int32Array {
    return changetype<Int32Array>(this.number(changetype<i32>(words)));
  }
}

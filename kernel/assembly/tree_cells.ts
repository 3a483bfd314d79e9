import { Exchange } from "../../src/tree/exchange.ts";
import type { Store } from "../../src/tree/store.ts";
import type { Int32Array } from "./bytes/arrays";
import { Cell } from "./layout";

/** The kernel's side of the cells that the tree is exchanged in. Arrays pass as addresses. */
export class TreeCells extends Exchange {
  private cell: usize = 0;
  private isTaking: bool = false;

  take(tree: Store): void {
    this.cell = Cell.TREE;
    this.isTaking = true;
    tree.exchange(this);
  }

  give(tree: Store): void {
    this.cell = Cell.TREE;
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

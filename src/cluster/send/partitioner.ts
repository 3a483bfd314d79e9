import { ByteBuffer } from "../../bytes/byte_buffer.ts";
import { IntStack } from "../../bytes/int_stack.ts";
import { Entries, Entry } from "../../tape/entries.ts";
import { Kind, ROOT_TOKEN, type Tape } from "../../tape/tape.ts";
import { CLOSE, END, partitionOf } from "../store/batch_format.ts";
import { deflate } from "../store/deflate.ts";
import { type Batch, sizeOf } from "./round.ts";
import { writeScalar, writeValue } from "./write_tokens.ts";

const { HASH, ARGUMENTS, RECORD, DATA_RECORD, REMOVAL } = Kind;

/** A batch is closed at this size, so that only a very large instruction makes one need pieces. */
const BATCH_BYTES = 2 ** 19;

/** Divides instructions among the partitions by their top-level keys, and packs them into batches. */
export class Partitioner {
  readonly #expands: boolean;
  readonly #entries = new Entries();
  readonly #open: ByteBuffer[];
  #closed: Batch[] = [];
  /** The partitions that have a part of the current instruction, and of its current record. */
  readonly #inInstruction: Visited;
  readonly #inRecord: Visited;

  constructor(partitions: number, expands: boolean) {
    this.#expands = expands;
    this.#open = Array.from({ length: partitions }, () => new ByteBuffer());
    this.#inInstruction = new Visited(partitions);
    this.#inRecord = new Visited(partitions);
  }

  /** How many bytes wait to be taken. */
  get size(): number {
    return this.#open.reduce((sum, { length }) => sum + length, sizeOf(this.#closed));
  }

  add(tape: Tape): void {
    if (tape.next(ROOT_TOKEN) === tape.end) this.#split(tape, this.#kindFor(RECORD), ROOT_TOKEN);
    for (let at = tape.next(ROOT_TOKEN); at < tape.end; at = tape.next(at)) {
      if (tape.kind(at) >= RECORD) this.#addRecord(tape, at);
    }
    for (let partition; (partition = this.#inInstruction.pop()) >= 0;) {
      const out = this.#open[partition]!;
      out.push(END);
      if (out.length >= BATCH_BYTES) this.#close(partition);
    }
  }

  /** A partition's batches come in their order. */
  take(): Batch[] {
    this.#open.forEach(({ length }, partition) => length > 0 && this.#close(partition));
    const batches = this.#closed;
    this.#closed = [];
    return batches;
  }

  #addRecord(tape: Tape, record: number): void {
    const kind = this.#kindFor(tape.kind(record));
    const end = tape.next(record);
    if (tape.first(record) === end) return this.#split(tape, kind, tape.outer(record));
    const out = this.#open[this.#visit(tape, tape.first(record))]!;
    out.push(kind);
    for (let key = tape.first(record); key < end; key = tape.next(key)) writeScalar(out, tape, key);
    out.push(CLOSE);
    if (kind !== REMOVAL) writeValue(out, tape, tape.outer(record));
  }

  /** Gives each partition a record without keys, which lists that partition's entries. */
  #split(tape: Tape, kind: number, container: number): void {
    const entries = this.#entries;
    entries.start(tape, container, false);
    for (let entry; (entry = entries.next()) !== Entry.END;) {
      const partition = this.#visit(tape, entries.key);
      const out = this.#open[partition]!;
      if (this.#inRecord.add(partition)) {
        out.push(kind);
        out.push(CLOSE);
        out.push(ARGUMENTS);
      }
      if (entry !== Entry.BARE_KEY) out.push(HASH);
      writeScalar(out, tape, entries.key);
      if (entry === Entry.BARE_KEY) continue;
      writeValue(out, tape, entries.value);
      out.push(CLOSE);
    }
    for (let partition; (partition = this.#inRecord.pop()) >= 0;) {
      this.#open[partition]!.push(CLOSE);
    }
  }

  /** A worker does not know which sender has used `--scan`. */
  #kindFor(kind: number): number {
    return kind === RECORD && !this.#expands ? DATA_RECORD : kind;
  }

  #visit(tape: Tape, key: number): number {
    const partition = partitionOf(tape.words, tape.text(key), tape.length(key), this.#open.length);
    this.#inInstruction.add(partition);
    return partition;
  }

  #close(partition: number): void {
    this.#closed.push({ partition, bytes: deflate(this.#open[partition]!.take()) });
  }
}

/** A set of partition numbers that allocates nothing, since it is used for every instruction. */
class Visited {
  readonly #has: Uint8Array;
  readonly #list = new IntStack();

  constructor(partitions: number) {
    this.#has = new Uint8Array(partitions);
  }

  /** Returns whether it is new. */
  add(partition: number): boolean {
    if (this.#has[partition]) return false;
    this.#has[partition] = 1;
    this.#list.push(partition);
    return true;
  }

  /** Takes one out, or returns -1. */
  pop(): number {
    if (this.#list.length === 0) return -1;
    const partition = this.#list.pop();
    this.#has[partition] = 0;
    return partition;
  }
}

import { ByteBuffer } from "../bytes/byte_buffer.ts";
import { encodeStrictly } from "../input/transcoders.ts";
import { expandsSubkeys, hasEnvelopes, type Settings } from "../options/settings.ts";
import { Fault } from "../rejection.ts";
import { copyToEnd } from "../tape/copy.ts";
import { BRACELESS, DROPPED, Kind, ROOT_TOKEN, type Tape } from "../tape/tape.ts";
import { copyLines } from "../tape/token_lines.ts";
import { EmbeddedJson } from "./embedded_json.ts";
import type { Notices } from "./notices.ts";
import { OnlyFilter } from "./only_filter.ts";
import { isObject, RecordFinder } from "./record_finder.ts";
import { RecordKeys } from "./record_keys.ts";
import { Locations, TapePointer } from "./tape_pointer.ts";
import type { TapeStep } from "./tape_step.ts";

const { HASH, ARRAY, IGNORED, RECORD, DATA_RECORD, LEAF_RECORD, REMOVAL } = Kind;

/**
 * Takes the records out of an instruction, finds their keys, drops what is not wanted, and appends a
 * record token for each to the tape. The tree is not touched, so a `Fault` from this step rejects
 * the whole instruction.
 */
export class Unwrapper implements TapeStep {
  readonly #finder: RecordFinder | undefined;
  readonly #keys: RecordKeys;
  readonly #only: OnlyFilter | undefined;
  readonly #ignored: TapePointer[];
  readonly #under: ByteBuffer | undefined;
  readonly #expands: boolean;
  readonly #takesSnapshots: boolean;
  readonly #notices: Notices | undefined;
  readonly #envelope = new Locations();
  readonly #dropped = new Locations();

  constructor(settings: Settings, notices?: Notices) {
    const expands = this.#expands = expandsSubkeys(settings);
    const embedded = hasEnvelopes(settings) ? new EmbeddedJson(settings.maxDepth) : undefined;
    this.#finder = embedded && new RecordFinder(settings, expands, embedded);
    this.#keys = new RecordKeys(settings.key, expands, embedded);
    if (settings.only.length > 0) {
      this.#only = new OnlyFilter(settings, notices?.matchedPointers.only);
    }
    this.#ignored = settings.ignore.map((it) =>
      new TapePointer(it, { expands, hasWildcards: true })
    );
    if (settings.under !== undefined) {
      this.#under = new ByteBuffer();
      this.#under.pushBytes(encodeStrictly(JSON.stringify(settings.under).slice(1, -1)));
    }
    this.#takesSnapshots = settings.merge === "sync";
    this.#notices = notices;
  }

  /** Returns false if the instruction has no record, and is to be skipped. */
  apply(tape: Tape): boolean {
    const envelope = this.#findEnvelope(tape);
    const records = this.#finder?.take(tape, envelope) ?? envelope;
    if (this.#finder && records.length > 0) this.#notices?.matched.add("take");
    const isDeletion = this.#finder?.isDeletion(tape, envelope) ?? false;
    if (isDeletion) this.#notices?.matched.add("deleteWhen");
    if (records.length === 0 && !isDeletion) {
      this.#notices?.countWithoutRecord();
      return false;
    }
    if (records.length === 0) {
      if (!this.#keys.areAllInEnvelope) throw fault("this deletion has no record to give its key");
      records.push(DROPPED, ROOT_TOKEN, false);
    }
    this.#keys.find(tape, envelope, records);
    if (!isDeletion) {
      this.#only?.apply(tape, records);
      this.#dropIgnored(tape, records);
    }
    if (this.#takesSnapshots && records.length > 1) {
      for (const i of this.#lastOfEach(tape, records)) {
        this.#pushRecord(tape, records, i, isDeletion);
      }
    } else {
      for (let i = 0; i < records.length; i++) this.#pushRecord(tape, records, i, isDeletion);
    }
    return true;
  }

  /** With `--under`, a lone JSON document is data. The parser gives an array an `ARRAY` root. */
  #findEnvelope(tape: Tape): Locations {
    const first = tape.first(ROOT_TOKEN);
    const isDocument = this.#under !== undefined && first < tape.end &&
      tape.next(first) === tape.end &&
      (tape.kind(ROOT_TOKEN) === ARRAY ||
        (tape.kind(first) === HASH && !(this.#expands && tape.note(first) & BRACELESS)));
    this.#envelope.clear();
    this.#envelope.push(DROPPED, isDocument ? first : ROOT_TOKEN, isDocument);
    return this.#envelope;
  }

  /** Finds all locations before dropping any, so that no pointer shifts another's indices. */
  #dropIgnored(tape: Tape, records: Locations): void {
    const dropped = this.#dropped;
    dropped.clear();
    for (const pointer of this.#ignored) {
      const countBefore = dropped.length;
      for (let i = 0; i < records.length; i++) {
        pointer.select(tape, records.value(i), records.isData(i), dropped);
      }
      if (dropped.length > countBefore) this.#notices?.matchedPointers.ignore.add(pointer.text);
    }
    for (let i = 0; i < dropped.length; i++) {
      const key = dropped.key(i);
      if (dropped.value(i) === key || dropped.value(i) === DROPPED) tape.setKind(key, IGNORED);
      else tape.setNext(key, DROPPED);
    }
  }

  /** Keeps only the last record with each key, since a snapshot overrides any earlier one. */
  #lastOfEach(tape: Tape, records: Locations): Iterable<number> {
    const last = new Map<string, number>();
    for (let i = 0; i < records.length; i++) last.set(this.#keys.pathOf(tape, i), i);
    return last.values();
  }

  /** Appends the token that tells the rule where and how to fold a record. */
  #pushRecord(tape: Tape, records: Locations, index: number, isDeletion: boolean): void {
    const [keys, under, isData] = [this.#keys, this.#under, records.isData(index)];
    const isWrapped = under !== undefined && isData && keys.count === 0;
    const value = isWrapped ? wrap(tape, under, records.value(index)) : records.value(index);
    const isLeaf = !isObject(tape, value, isData);
    if (isLeaf && keys.count === 0) {
      throw fault("the record is not an object, so it needs --key or --under");
    }
    const kind = isDeletion ? REMOVAL : isLeaf ? LEAF_RECORD : isData ? DATA_RECORD : RECORD;
    const record = tape.pushContainer(kind, value);
    if (under && !isWrapped) tape.pushScalar(Kind.STRING, under, 0, under.length);
    keys.push(tape, index);
    tape.setNext(record, tape.end);
  }
}

/** Makes `{key: value}`. */
function wrap(tape: Tape, key: ByteBuffer, value: number): number {
  const hash = tape.pushContainer(HASH, ROOT_TOKEN);
  if (tape.lines) copyLines(tape.lines, value, tape.first(value), hash);
  tape.pushScalar(Kind.STRING, key, 0, key.length);
  copyToEnd(tape, tape, value, hash);
  tape.setNext(hash, tape.end);
  return hash;
}

function fault(reason: string): Fault {
  return new Fault({ code: "argument", reason });
}

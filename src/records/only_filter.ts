import { expandsSubkeys, type Settings } from "../options/settings.ts";
import { isSubkeyList } from "../tape/entries.ts";
import { DROPPED, Kind, ROOT_TOKEN, type Tape } from "../tape/tape.ts";
import { copyLines } from "../tape/token_lines.ts";
import { isKeyValue } from "./record_keys.ts";
import { type Locations, type Segment, TapePointer } from "./tape_pointer.ts";

const { HASH, IGNORED } = Kind;

/** What is left of a pointer. It is `undefined` once the pointer has reached its value. */
type Path = Segment & { rest: Path; isItemKey: boolean } | undefined;

/** `--only`: drops from each record all that no pointer names. It recurses once for each part. */
export class OnlyFilter {
  readonly #paths: Path[];
  readonly #itemKeys: { pointer: TapePointer; path: Path }[];
  readonly #expands: boolean;
  readonly #takesScalars: boolean;
  readonly #matched: Set<string>;
  #unmatched: TapePointer[];

  /** A pointer is added to `matched` once a record has something there. */
  constructor(settings: Settings, matched: Set<string> = new Set()) {
    const expands = this.#expands = expandsSubkeys(settings);
    const pointers = settings.only.map((it) =>
      new TapePointer(it, { expands, hasWildcards: true })
    );
    this.#paths = pointers.map((pointer) => pathOf(pointer, false));
    this.#itemKeys = settings.itemKey.map((text) => {
      const pointer = new TapePointer(text, { expands: false });
      return { pointer, path: pathOf(pointer, true) };
    });
    this.#takesScalars = settings.key.length > 0 || settings.under !== undefined;
    this.#matched = matched;
    this.#unmatched = pointers;
  }

  apply(tape: Tape, records: Locations): void {
    for (let i = 0; i < records.length; i++) {
      const [record, isData] = [records.value(i), records.isData(i)];
      if (this.#unmatched.length > 0) this.#noteMatches(tape, record, isData);
      const isKept = this.#filter(tape, record, isData, this.#paths);
      // Without a key to go under, a scalar stays as it is, and is rejected later.
      if (!isKept && tape.kind(record) < HASH && this.#takesScalars) {
        if (tape.lines) copyLines(tape.lines, record, tape.next(record), tape.end);
        records.setValue(i, tape.pushContainer(HASH, ROOT_TOKEN));
      }
    }
  }

  #noteMatches(tape: Tape, record: number, isData: boolean): void {
    for (const pointer of this.#unmatched) {
      if (pointer.find(tape, record, isData).length > 0) this.#matched.add(pointer.text);
    }
    this.#unmatched = this.#unmatched.filter(({ text }) => !this.#matched.has(text));
  }

  /** Drops what `paths` do not name inside a value, and returns whether the value is to stay. */
  #filter(tape: Tape, value: number, isData: boolean, paths: readonly Path[]): boolean {
    if (paths.length === 0) return false;
    if (paths.includes(undefined)) return true;
    if (tape.kind(value) < HASH) return tape.isNull(value);
    if (tape.kind(value) === HASH) return this.#filterPairs(tape, value, isData, paths);
    if (!isData) return this.#filterSubkeys(tape, value, paths);
    // An item key that is inside an array would move if other items were dropped.
    if (!paths.some((path) => path!.isItemKey)) this.#filterItems(tape, value, paths);
    return true;
  }

  #filterPairs(tape: Tape, hash: number, isData: boolean, paths: readonly Path[]): boolean {
    let keepsAny = false;
    for (let key = tape.first(hash); key < tape.next(hash); key = tape.nextKey(key)) {
      const value = tape.next(key);
      if (value === DROPPED) continue;
      const holdsData = isData || !this.#expands || !isSubkeyList(tape, value);
      if (this.#filter(tape, value, holdsData, belowKey(paths, tape, key))) keepsAny = true;
      else tape.setNext(key, DROPPED);
    }
    return keepsAny;
  }

  /** The hashes and arrays in a list of arguments or subkeys are all parts of one object. */
  #filterSubkeys(tape: Tape, list: number, paths: readonly Path[]): boolean {
    let keepsAny = false;
    for (let item = tape.first(list); item < tape.next(list); item = tape.next(item)) {
      if (tape.kind(item) >= HASH) keepsAny = this.#filter(tape, item, false, paths) || keepsAny;
      else if (belowKey(paths, tape, item).includes(undefined)) keepsAny = true;
      else tape.setKind(item, IGNORED);
    }
    return keepsAny;
  }

  #filterItems(tape: Tape, array: number, paths: readonly Path[]): void {
    let index = 0;
    for (let item = tape.first(array); item < tape.next(array); item = tape.next(item), index++) {
      const below = paths.filter((it) => !it!.key || it!.index === index).map((it) => it!.rest);
      const isNamedObject = below.length > 0 && tape.kind(item) === HASH;
      if (isNamedObject) this.#addItemKeys(tape, item, below);
      if (!this.#filter(tape, item, true, below) && !isNamedObject) tape.setKind(item, IGNORED);
    }
  }

  #addItemKeys(tape: Tape, item: number, paths: Path[]): void {
    for (const { pointer, path } of this.#itemKeys) {
      const found = pointer.find(tape, item, true);
      if (found.length > 0 && isKeyValue(tape, found.value(0))) paths.push(path);
    }
  }
}

function pathOf({ segments }: TapePointer, isItemKey: boolean): Path {
  return segments.reduceRight<Path>(
    (rest, segment) => ({ ...segment, rest, isItemKey }),
    undefined,
  );
}

/** What is left of the paths that go through `key`. */
function belowKey(paths: readonly Path[], tape: Tape, key: number): Path[] {
  const below: Path[] = [];
  for (const path of paths) if (!path!.key || tape.hasText(key, path!.key)) below.push(path!.rest);
  return below;
}

import * as ascii from "../bytes/ascii.ts";
import type { ByteBuffer } from "../bytes/byte_buffer.ts";
import { quoted } from "../printable.ts";
import { Fault, type Problem } from "../rejection.ts";
import { Kind, ROOT_TOKEN, SPACED, Tape } from "../tape/tape.ts";
import { TapeBuilder } from "../tape/tape_builder.ts";
import { isEmptyRegex, unclosedComment } from "./comments.ts";
import { Dialect } from "./dialect.ts";
import { FastPath } from "./fast_path.ts";
import { argumentFault, tooDeep, unexpected } from "./faults.ts";
import { JsonKeys } from "./json_keys.ts";
import { skipInspectedValue } from "./literals/inspected_values.ts";
import { skipIndex } from "./literals/pretty_printed.ts";
import { followsColon, skipPlaceholder } from "./literals/printed_objects.ts";
import { WordList } from "./literals/word_list.ts";
import { HashWrappers } from "./literals/wrapped_hashes.ts";
import { Expect, ParseState } from "./parse_state.ts";
import { type Form, formAt, type OpenForm, PAIRS, TUPLE } from "./python_containers.ts";
import { Scanner } from "./scanner.ts";

const { COLON, COMMA, DOT, EQUALS, GREATER, LF, NON_ASCII, PERCENT, SLASH } = ascii;
const { OPEN_BRACE, OPEN_BRACKET, OPEN_PAREN, CLOSE_BRACE, CLOSE_BRACKET, CLOSE_PAREN } = ascii;
const { SYMBOL, STRING, INSPECTED, HASH, ARRAY, ARGUMENTS } = Kind;

const { FIRST_ITEM, NEXT_ITEM, VALUE, ARROW_OR_SEPARATOR, SEPARATOR, NOTHING } = Expect;

const MAY_OPEN_FOREIGN = ascii.byteSet(/[%#<[(O]/);
/**
 * In a log, comments count only inside a hash. Looking for one takes a step per level, so beyond
 * this depth the parser assumes that there is one.
 */
const SEARCHED_DEPTH = 100;

/** Parses one instruction onto a tape, a line at a time. Throws a `Fault` where it goes wrong. */
export class Parser {
  readonly tape: Tape = new Tape();
  readonly #scanner: Scanner;
  readonly #state: ParseState;
  readonly #builder: TapeBuilder;
  readonly fastPath: FastPath;
  readonly #inLog: boolean;
  #inParentheses = false;
  /** Whether the instruction starts with `{`, and so may be one of several documents. */
  #isDocument = false;
  readonly #wrappers = new HashWrappers();
  /** The open containers that Python writes with parentheses. The tape does not record that. */
  readonly #forms: OpenForm[] = [];
  readonly #jsonKeys: JsonKeys;
  /** The `%w[…]` or `%i[…]` list that is open. */
  #words: WordList | undefined;
  #scalarStart = 0;
  /** Whether the JSON dialect allows comments, as the others do. */
  takesJsonComments = false;

  /** In a log, text may follow the `)` or `}` that ends an instruction. */
  constructor(maxDepth: number, inLog = false) {
    this.#state = new ParseState(maxDepth);
    this.#builder = new TapeBuilder(this.tape, this.#state);
    this.#jsonKeys = new JsonKeys(this.tape, this.#state);
    this.#scanner = new Scanner(this.tape, inLog, {
      takesComment: (at) => this.#takesComment(at),
      takesOctal: () => this.#scanner.dialect === Dialect.RUBY || !this.#jsonKeys.isInValue(),
    });
    this.fastPath = new FastPath(this.#scanner, this.#state, this.tape);
    this.#inLog = inLog;
  }

  /** Where reading stopped: at the end of the line, or of an instruction that something follows. */
  get at(): number {
    return this.#scanner.at;
  }

  /** The last byte of the line's terminator. A three-byte byte order mark also ends a line. */
  get lineEnd(): number {
    const { bytes, at } = this.#scanner;
    return bytes[at]! < NON_ASCII ? at : at + 2;
  }

  /** Where the comment starts that ended the line, or -1. */
  get commentStart(): number {
    return this.#scanner.commentStart;
  }

  /** Whether the last line ended inside a block comment. */
  get isInComment(): boolean {
    return this.#scanner.isInComment;
  }

  /** Whether the last line ended inside a word list or a scalar, where no comment starts. */
  get isInLiteral(): boolean {
    return this.#words !== undefined || this.#scanner.openScalar !== undefined;
  }

  get openBrackets(): number {
    return this.#state.depth + (this.#inParentheses ? 1 : 0);
  }

  get openBraces(): number {
    return this.#builder.countOpenBraces() - this.#countForms(PAIRS);
  }

  get openSquareBrackets(): number {
    return this.#state.depth - this.openBraces - this.#countForms(TUPLE);
  }

  /** Whether a hash can come next, as a value or as an item of an array. */
  get expectsValue(): boolean {
    const { expecting } = this.#state;
    return !this.isInLiteral && (expecting === VALUE || (expecting < VALUE && !this.#inBraces()));
  }

  /** Whether the last line ended inside `#<…>`. */
  get isInObject(): boolean {
    return this.#scanner.openScalar?.kind === INSPECTED;
  }

  /** Whether the last line ended between two tokens, in a container that the fast path can read. */
  get canUseFastPath(): boolean {
    const { depth, expecting } = this.#state;
    return depth > 0 && expecting <= SEPARATOR && !this.isInLiteral && !this.isInComment &&
      this.#forms.length === 0;
  }

  /** Whether the instruction that was just completed has a comma after it. */
  get endedInComma(): boolean {
    return this.#state.expecting === NEXT_ITEM;
  }

  /** Reads an argument list, or a JSON document. Returns whether this line completes it. */
  readFirstLine(source: ByteBuffer, at: number, dialect: number): boolean {
    this.#state.readsOneHash = false;
    return this.#begin(source, at, dialect, dialect === Dialect.JSON);
  }

  /** Like `readFirstLine`, for the hash at `at` alone. An `OrderedDict` starts at its `[`. */
  readHash(source: ByteBuffer, at: number, dialect: number): boolean {
    this.#state.readsOneHash = true;
    return this.#begin(source, at, dialect, false);
  }

  /** Like `readFirstLine`, for the array at `at` alone, as a value and not as arguments. */
  readArray(source: ByteBuffer, at: number): boolean {
    this.#state.readsOneHash = true;
    return this.#begin(source, at, Dialect.WORDLESS, true);
  }

  #begin(source: ByteBuffer, at: number, dialect: number, isValue: boolean): boolean {
    const scanner = this.#scanner;
    scanner.moveTo(source, at);
    scanner.dialect = dialect;
    this.#builder.begin(isValue ? ARRAY : ARGUMENTS);
    this.#state.expecting = isValue ? VALUE : FIRST_ITEM;
    this.#state.depth = 0;
    this.#words = scanner.openScalar = undefined;
    scanner.isInComment = false;
    this.#jsonKeys.clear();
    this.#wrappers.open = 0;
    if (this.#forms.length > 0) this.#forms.length = 0;
    const first = scanner.peek(true);
    if (first === OPEN_BRACKET && this.#state.readsOneHash && !isValue) this.#openForm(PAIRS, 1);
    this.#isDocument = first === OPEN_BRACE && dialect === Dialect.WORDLESS && !this.#inLog;
    this.#inParentheses = first === OPEN_PAREN && !isValue;
    if (this.#inParentheses) scanner.at++;
    return this.#readTokens();
  }

  /** Continues the instruction on another line. Returns whether this line completes it. */
  readNextLine(source: ByteBuffer, at: number): boolean {
    const scanner = this.#scanner;
    scanner.moveTo(source, at);
    this.#scalarStart = at;
    if (scanner.isInComment) scanner.readOnInComment();
    else if (this.#words) this.#readWords(this.#words);
    else if (scanner.openScalar) scanner.readOn(scanner.openScalar);
    else if (this.#mayHaveIndex()) scanner.at = skipIndex(source.bytes, at);
    return this.#readTokens();
  }

  /** Forgets the open block comment, because the caller skips the rest of it. */
  leaveComment(): void {
    this.#scanner.isInComment = false;
  }

  /** The problem to report if no further line comes. */
  unfinished(): Problem {
    if (this.isInComment) return unclosedComment();
    const missing = this.#scanner.openScalar
      ? this.#scanner.openScalar.missing
      : this.openBrackets > 0
      ? `its closing ${quoted(String.fromCharCode(this.#words?.closer ?? this.#closer()))}`
      : this.#state.expecting === VALUE
      ? "its last value"
      : `what its trailing ${this.#state.expecting === NEXT_ITEM ? "`,`" : "`\\`"} promises`;
    return { code: "unfinished", reason: `unfinished: it ends without ${missing}` };
  }

  #readTokens(): boolean {
    const scanner = this.#scanner;
    for (;;) {
      const isPlain = this.#forms.length === 0;
      if (isPlain && this.#state.expecting <= SEPARATOR) this.fastPath.read();
      const expecting = this.#state.expecting;
      const isOutside = this.#state.depth === 0 && expecting === SEPARATOR;
      if (isOutside && this.#state.readsOneHash) return this.#finish();
      const byte = scanner.peek(expecting <= VALUE);
      if (byte === LF) return this.#endLine();
      if (!isPlain && this.#readPairMark(byte)) continue;
      if (expecting <= VALUE) this.#readOperand(byte);
      else if (expecting === ARROW_OR_SEPARATOR) this.#decideScalar(byte);
      else if (byte === COMMA && this.#state.depth > 0) this.#readComma();
      else if (this.#state.depth > 0) this.#close(byte);
      else if (!this.#readOuterSeparator(byte)) return this.#finish();
    }
  }

  /** Returns whether the end of this line is also the end of the instruction. */
  #endLine(): boolean {
    const scanner = this.#scanner;
    if (this.openBrackets > 0 || scanner.joinsNextLine || scanner.openScalar) return false;
    if (scanner.isInComment) return false;
    if (this.#state.expecting === VALUE) return false;
    if (this.#state.expecting === NEXT_ITEM && !this.#isLoneDocument()) return false;
    if (this.#state.expecting === ARROW_OR_SEPARATOR) this.#addItem();
    return this.#finish();
  }

  #takesComment(at: number): boolean {
    const { bytes, dialect } = this.#scanner;
    if (!this.#inLog) return dialect !== Dialect.JSON || this.takesJsonComments;
    const isInHash = dialect === Dialect.SCANNED || this.#state.depth > SEARCHED_DEPTH ||
      this.openBraces > 0;
    return isInHash && !(this.expectsValue && isEmptyRegex(bytes, at));
  }

  #isLoneDocument(): boolean {
    return this.#isDocument && this.tape.next(this.tape.first(ROOT_TOKEN)) === this.tape.end;
  }

  #mayHaveIndex(): boolean {
    const { dialect } = this.#scanner;
    return this.#state.expecting < VALUE && dialect !== Dialect.RUBY && dialect !== Dialect.JSON;
  }

  #finish(): true {
    this.#builder.close();
    return true;
  }

  #readOperand(byte: number): void {
    const scanner = this.#scanner;
    const isValue = this.#state.expecting === VALUE;
    this.#scalarStart = scanner.at;
    this.#state.lastCloser = 0;
    if (MAY_OPEN_FOREIGN[byte] && scanner.dialect === Dialect.SCANNED && this.#openForeign()) {
      return;
    }
    if (byte === OPEN_BRACKET || byte === OPEN_BRACE) {
      if (!this.#readBracketedScalar()) return this.#open(byte);
    } else if (byte === CLOSE_BRACKET || byte === CLOSE_BRACE || byte === CLOSE_PAREN) {
      const trailsJson = this.#state.expecting === NEXT_ITEM && scanner.dialect === Dialect.JSON;
      if (isValue || trailsJson) throw this.#unexpected("a value");
      return this.#close(byte);
    } else if (byte === PERCENT && this.#startsWords()) {
      return this.#openWords();
    } else if (scanner.readScalar(byte)) {
      if (isValue) throw unexpected(scanner.bytes, this.#scalarStart, "a value");
      return this.#addKey();
    }
    this.#state.expecting = isValue ? SEPARATOR : ARROW_OR_SEPARATOR;
  }

  /** Reads a scalar such as `[...]` or `[Object]`, and returns whether there was one. */
  #readBracketedScalar(): boolean {
    const scanner = this.#scanner;
    if (scanner.bytes[scanner.at + 1] === DOT) return scanner.readInspected();
    return scanner.dialect === Dialect.SCANNED &&
      scanner.takeInspected(skipPlaceholder(scanner.bytes, scanner.at, this.#isNodeOutput));
  }

  /**
   * Whether the text around the scanner looks like Node's output. Node prints a value after `key: `
   * or as an item, and puts white space after an opening bracket.
   */
  readonly #isNodeOutput = (): boolean => {
    const { tape } = this;
    const { open, expecting } = this.#state;
    if (tape.note(open) !== SPACED) return false;
    if (expecting === VALUE) return followsColon(this.#scanner.bytes, this.#scanner.at);
    return tape.kind(open) !== HASH && tape.note(tape.outer(open)) === SPACED;
  };

  /** Opens a tuple, an `OrderedDict` or a hash with a prefix. Returns whether there was one. */
  #openForeign(): boolean {
    const scanner = this.#scanner;
    if (this.#wrappers.skipStart(scanner)) {
      this.#open(OPEN_BRACE);
      return true;
    }
    const form = formAt(scanner.bytes, scanner.at);
    if (!form || (form === TUPLE && skipInspectedValue(scanner.bytes, scanner.at) >= 0)) {
      return false;
    }
    this.#openForm(form, form.opener.length);
    return true;
  }

  #openForm(form: Form, length: number): void {
    this.#open(form.isHash ? OPEN_BRACE : OPEN_BRACKET, length);
    this.#forms.push({ form, depth: this.#state.depth, isInPair: false });
  }

  /** The innermost open container, if it is one of Python's forms. */
  #innermostForm(): OpenForm | undefined {
    const last = this.#forms.length > 0 ? this.#forms.at(-1) : undefined;
    return last?.depth === this.#state.depth ? last : undefined;
  }

  #countForms(form: Form): number {
    return this.#forms.filter((open) => open.form === form).length;
  }

  /** Reads the `(`, `,` or `)` of a pair in an `OrderedDict`, if one is due. */
  #readPairMark(byte: number): boolean {
    const state = this.#state;
    const open = this.#innermostForm();
    if (open?.form !== PAIRS) return false;
    const isDue = open.isInPair
      ? state.expecting > VALUE
      : state.expecting < VALUE && byte !== CLOSE_BRACKET;
    if (!isDue) return false;
    const mark = !open.isInPair ? OPEN_PAREN : state.expecting === SEPARATOR ? CLOSE_PAREN : COMMA;
    if (byte !== mark) throw this.#unexpected(quoted(String.fromCharCode(mark)));
    this.#scanner.at++;
    open.isInPair = mark !== CLOSE_PAREN;
    if (mark === COMMA) this.#addKey();
    return true;
  }

  /** Only what follows a scalar tells whether it is a key or an item. */
  #decideScalar(byte: number): void {
    const scanner = this.#scanner;
    const { tape } = this;
    const { dialect } = scanner;
    if (byte === EQUALS && scanner.bytes[scanner.at + 1] === GREATER && dialect !== Dialect.JSON) {
      scanner.at += 2;
      this.#addKey();
    } else if (byte === COLON && this.#isQuotedLabel()) {
      if (dialect === Dialect.RUBY) tape.setKind(tape.before(tape.end), SYMBOL);
      scanner.at++;
      this.#addKey(tape.kind(tape.before(tape.end)) === STRING);
    } else if (this.#inBraces()) {
      throw this.#unexpected("`=>` or `:` after the key");
    } else {
      this.#addItem();
    }
  }

  #isQuotedLabel(): boolean {
    const kind = this.tape.kind(this.tape.before(this.tape.end));
    // Python writes a colon after a key of any type.
    if (kind !== STRING) return this.#scanner.dialect === Dialect.SCANNED && this.#inBraces();
    if (this.#inBraces()) return true;
    // Outside braces, `"a" :b` is two arguments that lack a comma, and so is `"a"/**/:b`.
    const { bytes, at, dialect } = this.#scanner;
    return dialect !== Dialect.JSON && bytes[at - 1]! > ascii.SPACE && bytes[at - 1] !== SLASH;
  }

  #addKey(isJson = false): void {
    this.#builder.addKey();
    this.#jsonKeys.noteKey(isJson);
    this.#state.expecting = VALUE;
  }

  #addItem(): void {
    if (!this.#builder.addItem()) {
      const { tape } = this;
      throw argumentFault(this.#scalarStart, quoted(tape.spelling(tape.before(tape.end))));
    }
    this.#state.expecting = SEPARATOR;
  }

  #readComma(): void {
    this.#scanner.at++;
    this.#state.expecting = NEXT_ITEM;
  }

  /** Reads what follows an argument. Returns false if that is log text or a new document. */
  #readOuterSeparator(byte: number): boolean {
    if (this.#scanner.dialect === Dialect.JSON) throw this.#unexpected("the end of the line", "");
    const mayEnd = this.#state.lastCloser === CLOSE_BRACE || this.#state.lastCloser === CLOSE_PAREN;
    if (byte === COMMA && (this.#state.expecting !== NOTHING || this.#inLog)) {
      this.#readComma();
    } else if (this.#inLog && !this.#inParentheses && mayEnd) {
      return false;
    } else if (this.#isDocument && mayEnd && (byte === OPEN_BRACE || byte === OPEN_BRACKET)) {
      return false;
    } else if (this.#state.expecting === NOTHING) {
      throw this.#unexpected("the end of the line");
    } else {
      this.#close(byte);
    }
    return true;
  }

  #open(byte: number, length = 1): void {
    const scanner = this.#scanner;
    const isItem = this.#state.expecting !== VALUE;
    if (isItem && this.#inBraces()) throw this.#containerAsKey();
    if (this.#state.depth >= this.#state.maxDepth) {
      throw new Fault(tooDeep(this.#state.maxDepth), scanner.at);
    }
    if (byte === OPEN_BRACE) this.#builder.openHash(isItem);
    else if (!this.#builder.openArray(isItem)) throw argumentFault(scanner.at, "a nested array");
    this.#state.depth++;
    scanner.at += length;
    if (scanner.bytes[scanner.at]! <= ascii.SPACE) this.tape.setNote(this.#state.open, SPACED);
    this.#state.expecting = FIRST_ITEM;
  }

  #close(byte: number): void {
    if (byte !== this.#closer()) {
      if (this.#state.lastCloser === CLOSE_BRACE && this.#wrappers.skipEnd(this.#scanner)) return;
      throw this.#misplaced(byte);
    }
    const open = this.#innermostForm();
    if (open) this.#closeForm(open);
    else this.#scanner.at++;
    this.#state.lastCloser = byte;
    if (this.#state.depth > 0) return this.#closeContainer();
    this.#inParentheses = false;
    this.#state.expecting = NOTHING;
  }

  #closeForm({ form, isInPair }: OpenForm): void {
    const { tape } = this;
    const scanner = this.#scanner;
    if (isInPair) throw this.#unexpected("a key");
    if (!ascii.hasText(scanner.bytes, scanner.at, form.closer)) {
      throw this.#unexpected(quoted(form.closer));
    }
    // Without a comma, `(1)` is an expression and not a tuple.
    const isSingle = form === TUPLE && this.#state.expecting === SEPARATOR &&
      tape.next(tape.first(this.#builder.bracketed)) === tape.end;
    if (isSingle) throw this.#unexpected("`,`");
    scanner.at += form.closer.length;
    this.#forms.pop();
  }

  #closeContainer(): void {
    this.#builder.close();
    this.#state.depth--;
    this.#state.expecting = SEPARATOR;
  }

  /** The byte that closes the innermost container. For a bare argument list, that is LF. */
  #closer(): number {
    const open = this.#innermostForm();
    if (open) return open.form.closer.charCodeAt(0);
    const container = this.#builder.bracketed;
    if (container === ROOT_TOKEN) return this.#inParentheses ? CLOSE_PAREN : LF;
    return this.tape.kind(container) === HASH ? CLOSE_BRACE : CLOSE_BRACKET;
  }

  #inBraces(): boolean {
    return this.tape.kind(this.#builder.bracketed) === HASH;
  }

  #startsWords(): boolean {
    const { bytes, at, dialect } = this.#scanner;
    return dialect !== Dialect.JSON && WordList.startsAt(bytes, at);
  }

  #openWords(): void {
    const scanner = this.#scanner;
    const words = new WordList(scanner.bytes, scanner.at);
    this.#open(OPEN_BRACKET);
    scanner.at += "w[".length;
    this.#readWords(this.#words = words);
  }

  #readWords(words: WordList): void {
    const scanner = this.#scanner;
    while (words.readWord(scanner, this.tape)) this.#builder.addItem();
    if (scanner.bytes[scanner.at] !== words.closer) return;
    scanner.at++;
    this.#words = undefined;
    this.#closeContainer();
  }

  #misplaced(byte: number): Fault {
    const { bytes, at } = this.#scanner;
    const isArrow = byte === EQUALS && bytes[at + 1] === GREATER;
    if (isArrow && this.#state.lastCloser !== 0) return this.#containerAsKey();
    const closer = this.#closer();
    if (closer !== LF) return this.#unexpected(`\`,\` or \`${String.fromCharCode(closer)}\``);
    const hint = this.#inLog ? "other text may only follow a closing `)` or `}`" : undefined;
    return this.#unexpected("`,` or the end of the line", hint);
  }

  #containerAsKey(): Fault {
    const reason = "an array or hash cannot be a key";
    return new Fault({ code: "argument", reason }, this.#scanner.at);
  }

  #unexpected(wanted: string, hint?: string): Fault {
    return unexpected(this.#scanner.bytes, this.#scanner.at, wanted, hint);
  }
}

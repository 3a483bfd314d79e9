// deno-lint-ignore no-import-prefix -- A script that is run by URL has no import map.
import type * as Yaml from "npm:js-yaml@5.5.0";
import { syntaxFault, tooLong } from "../parser/faults.ts";
import { quoted } from "../printable.ts";
import { Fault, type Problem } from "../rejection.ts";
import { MAX_DEPTH, type Value } from "./document_writer.ts";
import { importPackage } from "./import_package.ts";
import { parserFault } from "./yaml_errors.ts";
import { applyMerges, type Merge } from "./yaml_merges.ts";
import { differsInOldYaml, literalOf, SCALAR_TAGS } from "./yaml_scalars.ts";
import { Tags, TYPE_NAMES } from "./yaml_tags.ts";

const yaml = await importPackage<typeof Yaml>("js-yaml", "5.5.0");

const { DOCUMENT, SCALAR, ALIAS, SEQUENCE, MAPPING, POP } = yaml.EVENT_ID;
const { PLAIN, SINGLE_QUOTED, DOUBLE_QUOTED } = yaml.SCALAR_STYLE;
const { BLOCK } = yaml.COLLECTION_STYLE;
/** The parser counts a scalar as a level, and another while it tries a node as a key. */
const PARSER_OPTIONS = { maxDepth: MAX_DEPTH + 2 };
/** The offset of something that an event does not have. */
const ABSENT = -1;
/** What JSON adds to a value's text at most, escapes aside: quotes or brackets, and a separator. */
const PUNCTUATION = '"",'.length;
/** An escape that names no character, which the parser would let through. */
const PAST_UNICODE = /(?<!\\)(?:\\\\)*\\U(?!000|0010)/;
/** The parser takes up to about 450 bytes of the JavaScript heap for each value. */
const MAX_VALUES = 2_000_000;
const TOO_MANY_VALUES: Problem = {
  code: "max-bytes",
  reason: `a YAML document may have at most about ${MAX_VALUES} values`,
  hint: "split it into several documents, or use JSON",
};

type NodeEvent = Yaml.ScalarEvent | Yaml.SequenceEvent | Yaml.MappingEvent;

/** A node with a name. It has no value until its end has been read. */
interface Anchor {
  readonly event: NodeEvent;
  value: Value | undefined;
  /** About how many bytes its JSON takes, with every alias written out. */
  size: number;
}

/** A scalar that deserves a notice. */
export interface Finding {
  readonly text: string;
  readonly at: number;
}

/**
 * Makes the value of one YAML document from the parser's events. An alias shares the contents of
 * its anchor, so the work follows the text's length until the full size is known to be allowed.
 * The parser's depth limit bounds the recursion.
 */
export class Composer {
  /** The first plain value that YAML 1.1 reads otherwise. */
  ambiguousValue: Finding | undefined;
  /** The first key that is written a second time in its mapping. */
  repeatedKey: Finding | undefined;
  readonly #text: string;
  readonly #maxBytes: number;
  #events: Yaml.Event[] = [];
  #next = 0;
  #tags: Tags | undefined;
  #anchors: Map<string, Anchor> | undefined;
  /** The mappings with `<<` in the order of their ends, so each comes after all that it merges. */
  readonly #merging: Parameters<typeof applyMerges>[] = [];
  /** The document's size so far: its text, and what its aliases stand for. */
  #bytes: number;
  /** The size of all values since the first anchor, counted as for `Anchor.size`. */
  #size = 0;
  /** The last position that an event gave. An empty scalar has none of its own. */
  #at = 0;

  /** `bytes` is the size of `text` in UTF-8. */
  constructor(text: string, bytes: number, maxBytes: number) {
    this.#text = text;
    this.#bytes = bytes;
    this.#maxBytes = maxBytes;
  }

  /** Returns nothing for an empty document. The offset of a `Fault` is an index into the text. */
  compose(): Value | undefined {
    const events = this.#events = parse(this.#text);
    const [document, root] = [events[this.#next++], events[this.#next]];
    if (document?.type !== DOCUMENT) return undefined;
    for (const it of document.directives) {
      if (it.kind === "tag") (this.#tags ??= new Tags()).prefixes.set(it.handle, it.prefix);
    }
    const value = this.#readValue();
    if (events.length > this.#next + 1) {
      throw syntaxFault(this.#at, "another document follows this without a line `---`");
    }
    let merged = 0;
    for (const [members, merges] of this.#merging) {
      applyMerges(members, merges);
      if ((merged += members.size) > MAX_VALUES) throw new Fault(TOO_MANY_VALUES, value.at);
    }
    return isEmpty(root!) ? undefined : value;
  }

  #readValue(): Value {
    const event = this.#events[this.#next++] as NodeEvent | Yaml.AliasEvent;
    if (event.type === ALIAS) return { ...this.#follow(event).value!, at: this.#at };
    if (event.anchorStart === ABSENT) return this.#readContents(event);
    const anchor = this.#addAnchor(event);
    const sizeBefore = this.#size;
    anchor.value = this.#readContents(event);
    anchor.size = this.#size - sizeBefore;
    return anchor.value;
  }

  #readContents(event: NodeEvent): Value {
    if (event.type === SCALAR) return this.#scalarValue(event);
    const at = this.#at = event.start;
    this.#size += PUNCTUATION;
    this.#tagOf(event, event.type === SEQUENCE ? "array" : "object");
    if (event.type === MAPPING) return { type: "object", at, members: this.#readMembers() };
    return { type: "array", at, items: this.#readItems(event) };
  }

  #readItems({ start, style }: Yaml.SequenceEvent): Value[] {
    const items: Value[] = [];
    while (!this.#skipEnd()) {
      if (isEmpty(this.#events[this.#next]!) && style === BLOCK && items.length > 0) {
        // An empty item has no position, but its dash is the next one in the list's column.
        const indent = start - this.#text.lastIndexOf("\n", start) - 1;
        this.#at = this.#text.indexOf(`\n${" ".repeat(indent)}-`, this.#at) + indent + 1;
      }
      items.push(this.#readValue());
    }
    return items;
  }

  #readMembers(): Map<string, Value> {
    const members = new Map<string, Value>();
    let merges: Merge[] | undefined;
    while (!this.#skipEnd()) {
      const event = this.#events[this.#next]!;
      const key = this.#readKey();
      const at = this.#at;
      const isEmptyValue = isEmpty(this.#events[this.#next]!);
      const value = this.#readValue();
      if (key === "<<" && event.type === SCALAR && this.#isMergeKey(event)) {
        (merges ??= []).push({ value, position: members.size });
        continue;
      }
      value.at = at;
      const count = members.size;
      members.set(
        key,
        isEmptyValue ? { type: "literal", at, text: "null", isOmitted: true } : value,
      );
      if (members.size === count) this.repeatedKey ??= { text: key, at };
    }
    if (merges) this.#merging.push([members, merges]);
    return members;
  }

  /** A key is its text, whatever that would mean as a value. */
  #readKey(): string {
    let event = this.#events[this.#next++] as NodeEvent | Yaml.AliasEvent;
    if (event.type === SCALAR) {
      const text = this.#scalarText(event);
      this.#tagOf(event, "string", text);
      if (event.anchorStart !== ABSENT) {
        const anchor = this.#addAnchor(event);
        anchor.value = this.#interpret(event, text);
        anchor.size = utf8Length(text) + PUNCTUATION;
      }
      return text;
    }
    if (event.type === ALIAS) event = this.#follow(event).event;
    else this.#at = event.start;
    if (event.type === SCALAR) return yaml.getScalarValue(this.#text, event);
    const hint = this.#text[this.#at] === "{"
      ? "put a string that starts with `{` in quotes"
      : undefined;
    const type = event.type === SEQUENCE ? "array" : "object";
    throw syntaxFault(this.#at, `${TYPE_NAMES[type]} cannot be a key`, hint);
  }

  #isMergeKey(event: Yaml.ScalarEvent): boolean {
    const tag = this.#tagOf(event, "string", "<<");
    return tag === undefined ? event.style === PLAIN : tag === "merge";
  }

  #skipEnd(): boolean {
    if (this.#events[this.#next]!.type !== POP) return false;
    this.#next++;
    return true;
  }

  #scalarText(event: Yaml.ScalarEvent): string {
    const { valueStart, style } = event;
    const isQuoted = style === SINGLE_QUOTED || style === DOUBLE_QUOTED;
    if (valueStart !== ABSENT) this.#at = isQuoted ? valueStart - 1 : valueStart;
    if (
      style === DOUBLE_QUOTED && !event.fast &&
      PAST_UNICODE.test(this.#text.slice(valueStart, event.valueEnd))
    ) {
      throw syntaxFault(this.#at, "this string has an escape past U+10FFFF");
    }
    const text = yaml.getScalarValue(this.#text, event);
    if (this.#anchors) this.#size += utf8Length(text) + PUNCTUATION;
    return text;
  }

  #scalarValue(event: Yaml.ScalarEvent): Value {
    const text = this.#scalarText(event);
    if (event.style === PLAIN && event.tagStart === ABSENT && differsInOldYaml(text)) {
      this.ambiguousValue ??= { text, at: this.#at };
    }
    return this.#interpret(event, text);
  }

  #interpret(event: Yaml.ScalarEvent, text: string): Value {
    const tag = this.#tagOf(event, "string", text);
    const mayBeLiteral = tag === undefined ? event.style === PLAIN : SCALAR_TAGS.has(tag);
    const literal = mayBeLiteral ? literalOf(text, this.#at) : undefined;
    return { type: literal ? "literal" : "string", at: this.#at, text: literal ?? text };
  }

  /** The name of a node's standard tag, if it has a tag. */
  #tagOf(
    { tagStart, tagEnd }: NodeEvent,
    type: "string" | "array" | "object",
    text?: string,
  ): string | undefined {
    if (tagStart === ABSENT) return undefined;
    return (this.#tags ??= new Tags()).check(
      this.#text.slice(tagStart, tagEnd),
      tagStart,
      type,
      text,
    );
  }

  #addAnchor(event: NodeEvent): Anchor {
    const anchor: Anchor = { event, value: undefined, size: 0 };
    (this.#anchors ??= new Map()).set(this.#text.slice(event.anchorStart, event.anchorEnd), anchor);
    return anchor;
  }

  /** Finds an alias's anchor, and counts what it stands for. */
  #follow({ anchorStart, anchorEnd }: Yaml.AliasEvent): Anchor {
    const at = this.#at = anchorStart - "*".length;
    const name = this.#text.slice(anchorStart, anchorEnd);
    const anchor = this.#anchors?.get(name);
    if (!anchor?.value) {
      const alias = `the alias ${quoted("*" + name)}`;
      if (anchor) throw syntaxFault(at, `${alias} is inside its own anchor`);
      const hint = "put a string that starts with `*` in quotes";
      throw syntaxFault(at, `${alias} has no anchor before it`, hint);
    }
    this.#size += anchor.size;
    if ((this.#bytes += anchor.size) <= this.#maxBytes) return anchor;
    const hint = "each alias counts as all that it stands for";
    throw new Fault({ ...tooLong(this.#maxBytes), hint }, at);
  }
}

function parse(text: string): Yaml.Event[] {
  if (text.length > MAX_VALUES && countIndicators(text) > MAX_VALUES) {
    throw new Fault(TOO_MANY_VALUES);
  }
  try {
    return yaml.parseEvents(text, PARSER_OPTIONS);
  } catch (error) {
    if (!(error instanceof yaml.YAMLException)) throw error;
    throw parserFault(error.reason, text, error.mark?.position ?? 0);
  }
}

/** Estimates the number of values without parsing: each follows one of these signs. */
function countIndicators(text: string): number {
  const indicator = /[:,[{]|[-?]\s/g;
  let count = 0;
  while (indicator.test(text)) count++;
  return count;
}

/** Whether nothing is written for a value, not even a tag. */
function isEmpty(event: Yaml.Event): boolean {
  return event.type === SCALAR && event.valueStart === ABSENT && event.tagStart === ABSENT;
}

function utf8Length(text: string): number {
  return /[\x80-\uffff]/.test(text) ? new TextEncoder().encode(text).length : text.length;
}

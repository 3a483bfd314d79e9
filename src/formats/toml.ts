/** Reads TOML 1.1, by building a document's values from its syntax tree. */

import type { Value } from "./document_writer.ts";
import type { Format } from "./format.ts";
import { jsonNumber } from "./json_number.ts";
import { parseSyntax, type Toml } from "./toml_parser.ts";
import { wholeDocumentFormat } from "./whole_document.ts";

type Table = Value & { type: "object" };

export const readToml: Format = wholeDocumentFormat((text) => {
  const { top, longStrings } = parseSyntax(text);
  return top.body.length === 0 ? undefined : new ValueBuilder(longStrings).rootOf(top);
});

function newTable(at: number): Table {
  return { type: "object", at, members: new Map() };
}

/** Finds or makes the table at a path. An array of tables on the way stands for its last item. */
function tableAt(table: Table, names: string[], at: number): Table {
  for (const name of names) {
    if (!table.members.has(name)) table.members.set(name, newTable(at));
    const member = table.members.get(name)!;
    table = (member.type === "array" ? member.items.at(-1) : member) as Table;
  }
  return table;
}

/** The parser has checked that no key is defined twice, and that no path leads through a value. */
class ValueBuilder {
  readonly #longStrings: Map<number, string>;

  constructor(longStrings: Map<number, string>) {
    this.#longStrings = longStrings;
  }

  rootOf({ body, range: [at] }: Toml.AST.TOMLTopLevelTable): Table {
    const root = newTable(at);
    for (const node of body) {
      if (node.type === "TOMLKeyValue") this.#addPairs(root, [node]);
      else this.#addPairs(this.#openTable(root, node), node.body);
    }
    return root;
  }

  /** Returns the table that a `[header]` or `[[header]]` starts. */
  #openTable(root: Table, { kind, key, range: [at] }: Toml.AST.TOMLTable): Table {
    const names = this.#namesOf(key);
    if (kind === "array") {
      const { members } = tableAt(root, names.slice(0, -1), at);
      const array = members.get(names.at(-1)!);
      if (array?.type === "array") array.items.push(newTable(at));
      else members.set(names.at(-1)!, { type: "array", at, items: [newTable(at)] });
    }
    return tableAt(root, names, at);
  }

  #addPairs(table: Table, pairs: Toml.AST.TOMLKeyValue[]): Table {
    for (const { key, value, range: [at] } of pairs) {
      const names = this.#namesOf(key);
      tableAt(table, names.slice(0, -1), at).members.set(names.at(-1)!, this.#valueOf(value, at));
    }
    return table;
  }

  #valueOf(node: Toml.AST.TOMLContentNode, at: number): Value {
    if (node.type === "TOMLInlineTable") return this.#addPairs(newTable(at), node.body);
    if (node.type === "TOMLArray") {
      const items = node.elements.map((item) => this.#valueOf(item, item.range[0]));
      return { type: "array", at, items };
    }
    switch (node.kind) {
      case "string":
        return { type: "string", at, text: this.#textOf(node) };
      case "boolean":
        return { type: "literal", at, text: String(node.value) };
      case "integer":
      case "float":
        return /inf|nan/.test(node.number)
          ? { type: "string", at, text: node.number }
          : { type: "literal", at, text: jsonNumber(node.number, node.range[0]) };
      default:
        return { type: "string", at, text: node.datetime };
    }
  }

  #namesOf({ keys }: Toml.AST.TOMLKey): string[] {
    return keys.map((key) => key.type === "TOMLBare" ? key.name : this.#textOf(key));
  }

  #textOf({ range, value }: Toml.AST.TOMLStringValue | Toml.AST.TOMLQuoted): string {
    return this.#longStrings.get(range[0]) ?? value;
  }
}

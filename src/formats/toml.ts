/** Reads TOML 1.1. The package checks the syntax, and this file builds the values from its tree. */

// deno-lint-ignore no-import-prefix -- A script that is run by URL has no import map.
import type * as Toml from "npm:toml-eslint-parser@1.0.3";
import { syntaxFault } from "../parser/faults.ts";
import { printable } from "../printable.ts";
import type { Value } from "./document_writer.ts";
import type { Format } from "./format.ts";
import { importPackage } from "./import_package.ts";
import { jsonNumber } from "./json_number.ts";
import { wholeDocumentFormat } from "./whole_document.ts";

const { ParseError, parseTOML } = await importPackage<typeof Toml>("toml-eslint-parser", "1.0.3");

type Table = Value & { type: "object" };

export const readToml: Format = wholeDocumentFormat({ name: "TOML", maxBytes: 4 * 2 ** 20, parse });

function parse(text: string): Value | undefined {
  const { body } = syntaxTreeOf(text);
  if (body.length === 0) return;
  const root = newTable(body[0]!.range[0]);
  for (const node of body) {
    if (node.type === "TOMLKeyValue") addPairs(root, [node]);
    else addPairs(openTable(root, node), node.body);
  }
  return root;
}

function syntaxTreeOf(text: string): Toml.AST.TOMLTopLevelTable {
  try {
    return parseTOML(text, { tomlVersion: "1.1" }).body[0];
  } catch (error) {
    if (!(error instanceof ParseError)) throw error;
    const { message, index } = error;
    throw syntaxFault(index, printable(message[0]!.toLowerCase() + message.slice(1)));
  }
}

function newTable(at: number): Table {
  return { type: "object", at, members: new Map() };
}

function namesOf({ keys }: Toml.AST.TOMLKey): string[] {
  return keys.map((key) => key.type === "TOMLBare" ? key.name : key.value);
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

/** Returns the table that a `[header]` or `[[header]]` starts. */
function openTable(root: Table, { kind, key, range: [at] }: Toml.AST.TOMLTable): Table {
  const names = namesOf(key);
  if (kind === "array") {
    const { members } = tableAt(root, names.slice(0, -1), at);
    const array = members.get(names.at(-1)!);
    if (array?.type === "array") array.items.push(newTable(at));
    else members.set(names.at(-1)!, { type: "array", at, items: [newTable(at)] });
  }
  return tableAt(root, names, at);
}

function addPairs(table: Table, pairs: Toml.AST.TOMLKeyValue[]): Table {
  for (const { key, value, range: [at] } of pairs) {
    const names = namesOf(key);
    tableAt(table, names.slice(0, -1), at).members.set(names.at(-1)!, valueOf(value, at));
  }
  return table;
}

function valueOf(node: Toml.AST.TOMLContentNode, at: number): Value {
  if (node.type === "TOMLInlineTable") return addPairs(newTable(at), node.body);
  if (node.type === "TOMLArray") {
    return { type: "array", at, items: node.elements.map((item) => valueOf(item, item.range[0])) };
  }
  switch (node.kind) {
    case "string":
      return { type: "string", at, text: node.value };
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

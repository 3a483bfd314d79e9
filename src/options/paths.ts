/** Paths as people write them: a JSON Pointer such as `/servers/0/host`, or `servers[0].host`. */

export interface PathPart {
  readonly name: string;
  /** Whether it was written in brackets, which makes `--set` create an array for it. */
  readonly isIndex: boolean;
}

const KEY = String.raw`(?:\\.|[^\\.[\]])+`;
const INDEX = String.raw`\[(?:0|[1-9]\d*|\*)\]`;
const DOTTED = new RegExp(String.raw`^\.?(?:${KEY}|${INDEX})(?:\.${KEY}|${INDEX})*$`, "s");
const PART = new RegExp(`${KEY}|${INDEX}`, "gs");

/** Returns the unescaped keys of a pointer. Anything before its first slash is ignored. */
export function segmentsOf(pointer: string): string[] {
  return pointer.split("/").slice(1).map((it) => it.replaceAll("~1", "/").replaceAll("~0", "~"));
}

function isPointer(text: string): boolean {
  return /^(?:\.\.|\*\*)?\//.test(text);
}

/** The parts of a path, without a pointer's `..` or `**`. Gives nothing if it is malformed. */
export function parsePath(text: string): PathPart[] | undefined {
  if (isPointer(text)) {
    if (/~(?![01])/.test(text)) return undefined;
    return segmentsOf(text).map((name) => ({ name, isIndex: false }));
  }
  if (text === ".") return [];
  if (!DOTTED.test(text)) return undefined;
  return text.match(PART)!.map((part) =>
    part[0] === "["
      ? { name: part.slice(1, -1), isIndex: true }
      : { name: part.replace(/\\(.)/gs, "$1"), isIndex: false }
  );
}

export function pointerFrom(names: readonly string[]): string {
  return names.map((name) => `/${name.replaceAll("~", "~0").replaceAll("/", "~1")}`).join("");
}

/** The JSON Pointer for a path, which is `""` for the whole. Gives nothing if it is malformed. */
export function toPointer(text: string): string | undefined {
  const parts = parsePath(text);
  return parts && (isPointer(text) ? text : pointerFrom(parts.map(({ name }) => name)));
}

/** Writes the empty pointer, alone or before `=`, as the dot that an option needs for the whole. */
export function withDotForWhole(value: string): string {
  return value.replace(/^(?==|$)/, ".");
}

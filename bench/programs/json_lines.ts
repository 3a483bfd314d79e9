export type Tree = Record<string, unknown>;

export function isTree(value: unknown): value is Tree {
  return typeof value === "object" && value !== null && !Array.isArray(value);
}

/** Prints the patch that `fold` gives for each JSON line on stdin, with batched, blocking I/O. */
export function printPatches(fold: (update: Tree) => unknown[]): void {
  const [decoder, encoder] = [new TextDecoder(), new TextEncoder()];
  const chunk = new Uint8Array(65_536);
  let unfinished = "";
  for (let count = Deno.stdin.readSync(chunk); count !== null; count = Deno.stdin.readSync(chunk)) {
    const lines = (unfinished + decoder.decode(chunk.subarray(0, count), { stream: true })).split(
      "\n",
    );
    unfinished = lines.pop()!;
    let text = "";
    for (const line of lines) {
      const patch = fold(JSON.parse(line));
      if (patch.length > 0) text += `${JSON.stringify(patch)}\n`;
    }
    const bytes = encoder.encode(text);
    for (let at = 0; at < bytes.length;) at += Deno.stdout.writeSync(bytes.subarray(at));
  }
}

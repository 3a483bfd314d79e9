import { hasText } from "../../bytes/ascii.ts";
import { concat } from "../../input/transcoders.ts";
import { SourceFailure } from "../../system/failure.ts";

const GZIP = "\x1f\x8b";
/** The level, and then a block or the end of an empty file. */
const BZIP2 = [..."123456789"].flatMap((level) => [`BZh${level}1AY&SY`, `BZh${level}\x17rE8P\x90`]);

/** How files start that are recognised only to say what to do with them. */
const FOREIGN: Readonly<Record<string, string>> = {
  "\x28\xb5\x2f\xfd": "it is compressed with zstd; pipe it through `zstd -dc`",
  "\xfd7zXZ\0": "it is compressed with xz; pipe it through `xz -dc`",
  ...Object.fromEntries(BZIP2.map((start) => [
    start,
    "it is compressed with bzip2; pipe it through `bzip2 -dc`",
  ])),
  "\x04\x22\x4d\x18": "it is compressed with lz4; pipe it through `lz4 -dc`",
  "PK\x03\x04": "it is a zip archive; pipe it through `unzip -p`",
};
const SIGNATURES = [GZIP, ...Object.keys(FOREIGN)];

export function isPacked(head: Uint8Array): boolean {
  return SIGNATURES.some((signature) => hasText(head, 0, signature));
}

/** Passes chunks on, unzipped if they are gzip. Each is valid until the next is asked for. */
export async function* unpack(
  name: string,
  chunks: AsyncGenerator<Uint8Array>,
): AsyncGenerator<Uint8Array> {
  let head: Uint8Array = new Uint8Array();
  const mayBecome = (signature: string): boolean =>
    head.length < signature.length && hasText(head, 0, signature.slice(0, head.length));
  for (let next; SIGNATURES.some(mayBecome) && !(next = await chunks.next()).done;) {
    head = concat(head, next.value);
    if (SIGNATURES.some(mayBecome)) head = head.slice();
  }
  const signature = SIGNATURES.find((signature) => hasText(head, 0, signature));
  async function* all(): AsyncGenerator<Uint8Array> {
    yield head;
    yield* chunks;
  }
  try {
    if (signature === GZIP) yield* (await import("./gunzip.ts")).gunzip(name, all());
    else if (signature) throw new SourceFailure(`cannot read ${name}: ${FOREIGN[signature]}`);
    else yield* all();
  } finally {
    await chunks.return(undefined);
  }
}

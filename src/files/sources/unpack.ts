import { hasText } from "../../bytes/ascii.ts";
import { concat } from "../../input/transcoders.ts";
import { SourceFailure } from "../../system/failure.ts";

const GZIP = "\x1f\x8b";
/** A bzip2 file starts with its level, followed by the magic number of a block or of the end. */
const BZIP2 = [..."123456789"].flatMap((level) => [`BZh${level}1AY&SY`, `BZh${level}\x17rE8P\x90`]);

/** The signatures of unsupported formats, each with advice for the user. */
const UNSUPPORTED: Readonly<Record<string, string>> = {
  "\x28\xb5\x2f\xfd": "it is compressed with zstd; pipe it through `zstd -dc`",
  "\xfd7zXZ\0": "it is compressed with xz; pipe it through `xz -dc`",
  ...Object.fromEntries(BZIP2.map((start) => [
    start,
    "it is compressed with bzip2; pipe it through `bzip2 -dc`",
  ])),
  "\x04\x22\x4d\x18": "it is compressed with lz4; pipe it through `lz4 -dc`",
  "PK\x03\x04": "it is a zip archive; pipe it through `unzip -p`",
};
const SIGNATURES = [GZIP, ...Object.keys(UNSUPPORTED)];

export function isCompressed(head: Uint8Array): boolean {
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
    else if (signature) throw new SourceFailure(`cannot read ${name}: ${UNSUPPORTED[signature]}`);
    else yield* all();
  } finally {
    await chunks.return(undefined);
  }
}

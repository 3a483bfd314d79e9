import { ONE, SLASH, TILDE, ZERO } from "../bytes/ascii.ts";
import { ByteBuffer } from "../bytes/byte_buffer.ts";
import { decode } from "../bytes/utf8.ts";
import { quoted } from "../printable.ts";
import { Fault } from "../rejection.ts";
import { Kind, type Tape } from "../tape/tape.ts";

const name = new ByteBuffer();

/** Reads an RFC 6901 pointer, spelled as in a JSON string, one key at a time. */
export class PointerReader {
  readonly #bytes: Uint8Array;
  #at = 0;

  constructor(bytes: Uint8Array) {
    this.#bytes = bytes;
    if (!this.isDone && bytes[0] !== SLASH) throw this.fault("must start with `/`");
  }

  get isDone(): boolean {
    return this.#at === this.#bytes.length;
  }

  /** Pushes the next key onto `tape`, where the store can look it up. */
  pushKey(tape: Tape): number {
    const bytes = this.#bytes;
    name.length = 0;
    for (this.#at++; !this.isDone && bytes[this.#at] !== SLASH; this.#at++) {
      let byte = bytes[this.#at]!;
      if (byte === TILDE) {
        const code = bytes[++this.#at];
        if (code !== ZERO && code !== ONE) throw this.fault("has a `~` that is not `~0` or `~1`");
        byte = code === ZERO ? TILDE : SLASH;
      }
      name.push(byte);
    }
    return tape.pushScalar(Kind.STRING, name, 0, name.length);
  }

  fault(complaint: string): Fault {
    const path = quoted(decode(this.#bytes.subarray(0, 256)));
    return new Fault({ code: "patch", reason: `the path ${path} ${complaint}` });
  }
}

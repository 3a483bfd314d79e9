import { LF } from "../../bytes/ascii.ts";

const [encoder, decoder] = [new TextEncoder(), new TextDecoder()];

/** Even no bytes make one piece. */
export function cut(bytes: Uint8Array, size: number): Uint8Array[] {
  const length = Math.max(Math.ceil(bytes.length / size), 1);
  return Array.from({ length }, (_, i) => bytes.subarray(i * size, (i + 1) * size));
}

export function join(pieces: Uint8Array[]): Uint8Array {
  if (pieces.length === 1) return pieces[0]!;
  const whole = new Uint8Array(pieces.reduce((sum, { length }) => sum + length, 0));
  pieces.reduce((at, piece) => (whole.set(piece, at), at + piece.length), 0);
  return whole;
}

/** A line of JSON, and then some bytes. */
export function withHead(head: unknown, ...rest: Uint8Array[]): Uint8Array {
  return join([encoder.encode(`${JSON.stringify(head)}\n`), ...rest]);
}

export function splitHead<Head>(body: Uint8Array): [head: Head, rest: Uint8Array] {
  const end = body.indexOf(LF);
  return [JSON.parse(decoder.decode(body.subarray(0, end))), body.subarray(end + 1)];
}

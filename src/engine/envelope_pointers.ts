import { segmentsOf } from "../options/paths.ts";
import type { Settings } from "../options/settings.ts";
import { packText, splitCondition } from "../records/tape_pointer.ts";
import { Role } from "../wasm/memory_map.ts";

/** The pointers, laid out as `kernel/assembly/envelope.ts` describes. */
export function packPointers({ take, key, deleteWhen }: Settings): number[] {
  return [
    ...take.flatMap((pointer) => entry(Role.TAKE, pointer)),
    ...deleteWhen.flatMap((condition) => entry(Role.DELETE_WHEN, ...splitCondition(condition))),
    ...key.flatMap((pointer) => entry(pointer[0] === "." ? Role.OUTER_KEY : Role.KEY, pointer)),
    Role.NO_MORE,
  ];
}

function entry(role: number, pointer: string, text = ""): number[] {
  const names = segmentsOf(pointer).flatMap(withSize);
  const body = [...withSize(text), ...names, 0];
  return [role, body.length + 2, ...body];
}

function withSize(text: string): number[] {
  const words = packText(text);
  return [words.length + 1, ...words];
}

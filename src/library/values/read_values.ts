import { Kind, type Tape } from "../../tape/tape.ts";
import type { JsonValue } from "../types.ts";
import { type Container, type Key, NO_HOLDER, put } from "./containers.ts";
import { literalAt, stringAt } from "./read_scalars.ts";

/** The value of a token, which is to become `holder[key]`. */
export function valueOf(
  tape: Tape,
  top: number,
  holder: object = NO_HOLDER,
  key: Key = 0,
): JsonValue {
  const result = beginToken(tape, top, holder, key);
  const outer: Container[] = [];
  let container = result as Container;
  for (let open = top, at = tape.first(top); at < tape.next(top);) {
    for (; at === tape.next(open); open = tape.outer(open)) container = outer.pop()!;
    let key: Key;
    if (tape.kind(open) === Kind.HASH) {
      key = stringAt(tape.words, tape.text(at), tape.length(at));
      at = tape.first(at);
    } else {
      key = (container as JsonValue[]).length;
    }
    const value = beginToken(tape, at, container, key);
    put(container, key, value);
    if (tape.kind(at) >= Kind.HASH) {
      outer.push(container);
      container = value as Container;
      open = at;
    }
    at = tape.first(at);
  }
  return result;
}

function beginToken(tape: Tape, token: number, holder: object, key: Key): JsonValue {
  const kind = tape.kind(token);
  if (kind >= Kind.HASH) return kind === Kind.HASH ? {} : [];
  return kind === Kind.LITERAL
    ? literalAt(tape.words, tape.text(token), tape.length(token), holder, key)
    : stringAt(tape.words, tape.text(token), tape.length(token));
}

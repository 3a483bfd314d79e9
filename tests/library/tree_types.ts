// types_test.js has the compiler check this file. It is never run.

import { type JsonObject, type JsonValue, OptionsTree, PopulateStream } from "../../mod.ts";

type Same<A, B> = (<X>() => X extends A ? 1 : 2) extends <X>() => X extends B ? 1 : 2 ? true
  : false;
/** `is<A>()(value, true)` compiles only if the type of `value` is exactly `A`. */
export declare function is<A>(): <B>(value: B, same: Same<A, B>) => void;
type AnyJson = JsonValue | undefined;
declare const pointer: string;

interface Config {
  server: { port: number; tls?: { key: string } };
  hosts: { name: string }[];
  pair: [string, number];
  labels: Record<string, string>;
  codes: { 404: string };
  "a/b~c": boolean;
  either: { a: 1 } | null;
  extra: unknown;
}

const typed = new OptionsTree<Config>();
is<Config>()(typed.toJSON(), true);
is<Config>()(typed.get(""), true);
is<number>()(typed.get("/server/port"), true);
is<string | undefined>()(typed.get("/server/tls/key"), true);
is<string | undefined>()(typed.get("/hosts/0/name"), true);
is<string | undefined>()(typed.get(`/hosts/${pointer.length}/name` as const), true);
is<number>()(typed.get("/pair/1"), true);
is<string | undefined>()(typed.get("/labels/app"), true);
is<string>()(typed.get("/codes/404"), true);
is<boolean>()(typed.get("/a~1b~0c"), true);
is<1 | undefined>()(typed.get("/either/a"), true);
is<AnyJson>()(typed.get("/extra/a"), true);
is<AnyJson>()(typed.get("/hosts/length"), true);
is<AnyJson>()(typed.get("/absent"), true);
is<AnyJson>()(typed.get(pointer), true);
typed.subscribe("/server/port", (port) => is<number>()(port, true));
is<number>()(OptionsTree.from<Config>({}).get("/server/port"), true);
new PopulateStream({ tree: typed });

// Programs that were written against earlier releases rely on the rest.
const untyped = OptionsTree.from({ a: 1 });
is<JsonObject>()(untyped.toJSON(), true);
is<AnyJson>()(untyped.get(""), true);
is<AnyJson[]>()(["/a"].map((it) => new OptionsTree().get(it)), true);
declare const instance: InstanceType<typeof OptionsTree>;
is<JsonObject>()(instance.toJSON(), true);
declare const returned: ReturnType<OptionsTree["get"]>;
is<AnyJson>()(returned, true);
declare const parameter: Parameters<OptionsTree["get"]>[0];
is<string>()(parameter, true);
declare const anything: unknown;
if (anything instanceof OptionsTree) is<AnyJson>()(anything.get("/a"), true);

export class CountingTree extends OptionsTree {
  static override from(value: object): CountingTree {
    return Object.assign(new CountingTree(), value);
  }

  override get(pointer: string): JsonValue | undefined {
    return super.get(pointer);
  }

  override toJSON(): JsonObject {
    return super.toJSON();
  }
}

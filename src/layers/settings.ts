/** The last layers: environment variables (`--env`), and then single values (`--set`). */

import type { Engine } from "../engine/engine.ts";
import { parsePath } from "../options/paths.ts";
import type { Settings } from "../options/settings.ts";
import { quoted } from "../printable.ts";
import type { Notices } from "../records/notices.ts";
import { asFault, Fault, type Problem } from "../rejection.ts";
import { Node, type Store } from "../tree/store.ts";
import { jsonFor, type JsonKind, kindOfJson, kindOfNode } from "./json_text.ts";
import { describe, locate, type Location } from "./location.ts";
import { Setter } from "./setter.ts";
import {
  keyForPart,
  pathOfVariable,
  variablePrefix,
  withDoubleUnderscores,
} from "./variable_names.ts";

export interface SettingTarget {
  readonly store: Store;
  readonly engine: Engine;
  readonly settings: Settings;
  readonly notices?: Notices | undefined;
}

export interface SettingHooks {
  /** Called before each setting, with `$NAME` or `--set`. */
  setSource(name: string): void;
  /** Called for a setting that was refused and changed nothing. It may throw to stop the rest. */
  reject(problem: Problem): void;
}

/** Applies the `variables` that have the prefix `settings.env`, and then `settings.set`. */
export function applySettings(
  { store, engine, settings, notices }: SettingTarget,
  variables: Record<string, string>,
  hooks: SettingHooks,
): void {
  const setter = new Setter(store, engine, settings);

  function attempt(source: string, apply: (source: string) => void): void {
    hooks.setSource(source);
    try {
      apply(source);
    } catch (error) {
      hooks.reject(asFault(error).problem);
    }
  }

  /** A variable may hold a secret, so no message has its value. */
  function setVariable(prefix: string, name: string, source: string): void {
    const path = pathOfVariable(name.slice(prefix.length));
    const location = locate(store, path, (object, part) => keyForPart(store, object, part));
    const old = kindOfNode(store, location.node);
    const json = jsonFor(variables[name]!, old);
    if (json === undefined) throw wrongKind(location, old, "the variable's value");
    const meant = withDoubleUnderscores(store, path, location);
    setter.set(location, json, source);
    if (meant === undefined) return;
    notices?.remark(
      source,
      0,
      () =>
        `${source} adds the key ${describe(location.names)}; to set the value that is already ` +
        `there, divide the keys with \`__\`, as in ${prefix}${meant}`,
    );
  }

  function assign(assignment: string, source: string): void {
    const [, path = "", sign, text = ""] = /^(.*?)(:?=)(.*)$/s.exec(assignment)!;
    const location = locate(store, parsePath(path)!, (_, name) => name);
    const old = kindOfNode(store, location.node);
    const json = sign === ":=" ? kindOfJson(text) && text : jsonFor(text, old);
    if (json !== undefined) return setter.set(location, json, source);
    if (sign === ":=") {
      const reason = `${quoted(text)}, the value for ${quoted(path)}, is not JSON`;
      throw new Fault({ code: "syntax", reason, hint: "after `:=`, a string needs double quotes" });
    }
    const hint = "to give it another kind, write JSON after `:=`";
    throw wrongKind(location, old, quoted(text), location.node === Node.ROOT ? undefined : hint);
  }

  if (settings.env !== undefined) {
    const prefix = variablePrefix(settings.env);
    for (const name of Object.keys(variables).filter((it) => it.startsWith(prefix)).sort()) {
      attempt(`$${name}`, (source) => setVariable(prefix, name, source));
    }
  }
  for (const assignment of settings.set) attempt("--set", (source) => assign(assignment, source));
}

function wrongKind({ names }: Location, old: JsonKind, value: string, hint?: string): Fault {
  const reason = `${describe(names)} is ${old}, and ${value} is not`;
  return new Fault({ code: "value", reason, hint });
}

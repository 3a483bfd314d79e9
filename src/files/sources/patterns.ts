import { explain, SourceFailure } from "../../system/failure.ts";
import { infoOf, ownFileTest, timeOf } from "./file_info.ts";
import { compareNames } from "./rotated_names.ts";

const SEPARATOR = Deno.build.os === "windows" ? /(?<=[/\\])/ : /(?<=\/)/;

export function noMatch(pattern: string): SourceFailure {
  return new SourceFailure(`cannot read ${pattern}: no file matches this pattern`);
}

/** As in a shell, `*` and `?` match within one name, and not a dot at its start. */
export function toRegExp(pattern: string): RegExp {
  const source = pattern.split(SEPARATOR).map((part) =>
    (/^[*?]/.test(part) ? "(?!\\.)" : "") + part.replace(
      /\*+|[\\^$.+?()[\]{}|]/g,
      (sign) => sign === "?" ? "[^/]" : sign[0] === "*" ? "[^/]*" : `\\${sign}`,
    )
  );
  return new RegExp(`^${source.join("")}$`, "u");
}

/**
 * Returns the regular files that match a pattern, the oldest first, without the journal and its
 * position file. A caller that already has the metadata of some files can supply it through `stat`.
 */
export function matchesOf(pattern: string, journal: string | undefined, stat = infoOf): string[] {
  let paths = [""];
  for (const part of pattern.split(SEPARATOR)) {
    const name = part.replace(/[/\\]$/, "");
    const wanted = /[*?]/.test(name) && toRegExp(name);
    paths = paths.flatMap((folder) =>
      (wanted ? namesIn(folder, pattern).filter((it) => wanted.test(it)) : [name])
        .map((it) => folder + it + part.slice(name.length))
    );
  }
  const isOurs = ownFileTest(journal);
  return paths.flatMap((path) => {
    const info = stat(path);
    return info?.isFile && !isOurs(path, info) ? [{ path, time: timeOf(info) }] : [];
  }).sort((a, b) => a.time - b.time || compareNames(a.path, b.path)).map(({ path }) => path);
}

function namesIn(folder: string, pattern: string): string[] {
  try {
    return [...Deno.readDirSync(folder || ".")].map(({ name }) => name);
  } catch (error) {
    const { NotFound, NotADirectory } = Deno.errors;
    if (error instanceof NotFound || error instanceof NotADirectory) return [];
    throw new SourceFailure(`cannot read ${pattern}: ${explain(error)}`);
  }
}

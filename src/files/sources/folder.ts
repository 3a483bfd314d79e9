import { layerFiles } from "../../formats/choose.ts";
import { explain, SourceFailure } from "../../system/failure.ts";
import { infoOf, ownFileTest } from "./file_info.ts";

const ENDS_IN_SEPARATOR = Deno.build.os === "windows" ? /[/\\]$/ : /\/$/;

/**
 * Returns the files that a folder stands for, without the journal. A broken link is kept, so that
 * reading it reports the missing layer.
 */
export function filesIn(folder: string, journal: string | undefined): string[] {
  let names: string[];
  try {
    names = [...Deno.readDirSync(folder)].map(({ name }) => name);
  } catch (error) {
    throw new SourceFailure(`cannot read ${folder}: ${explain(error)}`);
  }
  const prefix = ENDS_IN_SEPARATOR.test(folder) ? folder : `${folder}/`;
  const isOurs = ownFileTest(journal);
  return layerFiles(names).map((name) => prefix + name).filter((path) => {
    const info = infoOf(path);
    return !info || (info.isFile && !isOurs(path, info));
  });
}

import { explain, Failure } from "../../system/failure.ts";
import { attemptOr } from "../sources/file_info.ts";

const PERMISSION = "--allow-read and --allow-write (-RW)";

/** Runs a file operation, and turns any error into a `Failure` that says "cannot `action`: why". */
export function attempt<T>(action: string, work: () => T): T {
  try {
    return work();
  } catch (error) {
    throw error instanceof Failure
      ? error
      : new Failure(`cannot ${action}: ${explain(error, PERMISSION)}`);
  }
}

export function writeAll(file: Deno.FsFile, bytes: Uint8Array): void {
  for (let at = 0; at < bytes.length;) at += file.writeSync(bytes.subarray(at));
}

/** The folder of `path` with its trailing slash, if Deno may read it. */
export function readableFolderOf(path: string): string | undefined {
  const folder = path.replace(Deno.build.os === "windows" ? /[^/\\]*$/ : /[^/]*$/, "") || "./";
  return Deno.permissions.querySync({ name: "read", path: folder }).state === "granted"
    ? folder
    : undefined;
}

/** A file's new name survives a power cut only once its folder is synced. */
export function syncFolderOf(path: string): void {
  const name = readableFolderOf(path);
  if (!name) return;
  try {
    using folder = Deno.openSync(name);
    folder.syncSync();
  } catch {
    // Windows and some network file systems cannot sync a folder.
  }
}

/**
 * Replaces the file at `path` atomically, and returns the new file, still open. It gets the mode
 * and owner of `like`. `beforeRename` is called once the new content is safely on the disk.
 */
export function replaceFile(
  path: string,
  like: Deno.FileInfo,
  contents: Iterable<Uint8Array>,
  beforeRename?: (file: Deno.FsFile) => void,
): Deno.FsFile {
  const draft = `${path}.populate-draft`;
  removeIfThere(draft);
  const file = Deno.openSync(draft, { read: true, write: true, createNew: true, mode: 0o600 });
  try {
    copyOwnership(draft, file.statSync(), like);
    for (const bytes of contents) writeAll(file, bytes);
    file.syncSync();
    beforeRename?.(file);
    Deno.renameSync(draft, path);
  } catch (error) {
    file.close();
    removeIfThere(draft);
    throw error;
  }
  syncFolderOf(path);
  return file;
}

function copyOwnership(path: string, now: Deno.FileInfo, { mode, uid, gid }: Deno.FileInfo): void {
  if (Deno.build.os === "windows") return;
  // Only root can give a file away, so a failure is no error.
  if (now.uid !== uid || now.gid !== gid) {
    attemptOr(undefined, () => Deno.chownSync(path, uid, gid));
  }
  Deno.chmodSync(path, mode! & 0o7777);
}

function removeIfThere(path: string): void {
  try {
    Deno.removeSync(path);
  } catch (error) {
    if (!(error instanceof Deno.errors.NotFound)) throw error;
  }
}

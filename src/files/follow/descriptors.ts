import { attemptOr, inodeOf } from "../sources/file_info.ts";

/** This many descriptors are left for the rest of the process: the journal, folders and sockets. */
const RESERVE = 32;
/** The limit on open files is probed in steps of this size. */
const STEP = 64;
/** At most two files are read at a time, so with this many none is closed while it is read. */
const MAX_BORROWED = 4;

interface NamedFile {
  readonly name: string;
  readonly inode: string;
}

/**
 * Keeps files open as far as the process's limit allows, since an open file can be read after it
 * has been renamed or deleted. The other files borrow a descriptor whenever they are read.
 */
export class Descriptors {
  readonly #kept = new Map<NamedFile, Deno.FsFile>();
  readonly #borrowed = new Map<NamedFile, Deno.FsFile>();
  #capacity = 8;
  #hasFoundLimit = false;

  /** The file's descriptor, if it is open. */
  peek(file: NamedFile): Deno.FsFile | undefined {
    return this.#kept.get(file) ?? this.#borrowed.get(file);
  }

  /** Returns the descriptor, and reopens the file if needed. That fails if it has been renamed. */
  get(file: NamedFile): Deno.FsFile | undefined {
    let descriptor = this.peek(file);
    if (!descriptor && (descriptor = reopen(file))) this.add(file, descriptor);
    return descriptor;
  }

  add(file: NamedFile, descriptor: Deno.FsFile): void {
    if (this.#kept.size >= this.#capacity && !this.#hasFoundLimit) this.#probeLimit(file.name);
    (this.#kept.size < this.#capacity ? this.#kept : this.#borrowed).set(file, descriptor);
    if (this.#borrowed.size > MAX_BORROWED) this.close(this.#borrowed.keys().next().value!);
  }

  /** Keeps open as many of these files as fit, from the first on, and no others. */
  prefer(files: NamedFile[]): void {
    if (!this.#hasFoundLimit) return;
    const wanted = new Set(files.slice(0, this.#capacity));
    for (const file of this.#kept.keys()) if (!wanted.has(file)) this.close(file);
    for (const file of wanted) {
      const descriptor = this.peek(file) ?? reopen(file);
      this.#borrowed.delete(file);
      if (descriptor) this.#kept.set(file, descriptor);
    }
  }

  close(file: NamedFile): void {
    this.peek(file)?.close();
    this.#kept.delete(file);
    this.#borrowed.delete(file);
  }

  /**
   * Raises the capacity if there is room. Deno reveals the limit only with all permissions, so this
   * finds it by opening one file many times.
   */
  #probeLimit(path: string): void {
    const opened: Deno.FsFile[] = [];
    try {
      while (opened.length < STEP + RESERVE) opened.push(Deno.openSync(path));
    } catch (error) {
      this.#hasFoundLimit = !(error instanceof Deno.errors.NotFound);
    }
    for (const descriptor of opened) descriptor.close();
    this.#capacity += Math.max(opened.length - RESERVE, 0);
  }
}

function reopen({ name, inode }: NamedFile): Deno.FsFile | undefined {
  // If this fails, the next check of the paths tries again and reports the reason.
  const descriptor = attemptOr(undefined, () => Deno.openSync(name));
  if (descriptor && inodeOf(descriptor.statSync()) === inode) return descriptor;
  descriptor?.close();
}

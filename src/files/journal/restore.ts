import type { Settings } from "../../options/settings.ts";
import type { Input } from "../../system/environment.ts";
import { Failure } from "../../system/failure.ts";
import type { Store } from "../../tree/store.ts";
import { loadState } from "../load_state.ts";
import { Compactor } from "./compactor.ts";
import { Journal } from "./journal.ts";
import { foreignPositions, positionPath, type Positions, readPositions } from "./position_file.ts";
import { Progress } from "./progress.ts";

/** The objects that keep a run's state on disk. There is a `progress` only with `--resume`. */
export interface State {
  journal?: Journal;
  progress?: Progress | undefined;
  compactor?: Compactor | undefined;
}

/** Fills the store from `--journal` or `--from`. */
export async function restore(
  settings: Settings,
  store: Store,
  stdin: Input,
  say: (message: string) => void,
): Promise<State> {
  const { from, journal: path, resume, compact } = settings;
  if (!path) {
    await loadState(store, from!, stdin, settings, say);
    return {};
  }
  const readStored = (): Positions | undefined =>
    resume || compact ? readPositions(positionPath(path)) : undefined;
  // Opening would create the journal, and a run that is refused must change nothing.
  if (readStored()?.journal.every(({ size }) => size > 0) && isMissing(path)) {
    throw foreignPositions(path);
  }
  using onFailure = new DisposableStack();
  const journal = onFailure.use(new Journal(path, store));
  // The position is read again, because another process may have saved one before the lock was
  // taken.
  const stored = readStored();
  const progress = resume || stored ? new Progress(journal, stored, say) : undefined;
  const warning = journal.replay();
  if (warning) say(warning);
  if (resume) progress!.resume(settings);
  else if (progress?.isBehind) {
    throw new Failure(
      `cannot compact ${path}: its last run broke off, and must be finished with --resume first`,
    );
  }
  if (from && !journal.isEmpty) {
    say(`--from ${from} is not read, because the journal ${path} already holds a tree`);
  } else if (from) {
    await loadState(store, from, stdin, settings, say);
    journal.appendTree();
  }
  const compactor = compact ? new Compactor(journal, progress) : undefined;
  if (!progress?.isCatchingUp && compactor?.isDue(0)) compactor.compact();
  onFailure.move();
  return { journal, progress: resume ? progress : undefined, compactor };
}

function isMissing(path: string): boolean {
  try {
    Deno.statSync(path);
    return false;
  } catch (error) {
    return error instanceof Deno.errors.NotFound;
  }
}

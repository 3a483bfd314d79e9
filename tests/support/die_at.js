// Preloaded into the command: kills it at the file operation whose number is in `die_at`.
import { crashAt } from "./crash.js";

crashAt(Number(Deno.readTextFileSync("die_at")), "kill", () => Deno.kill(Deno.pid, "SIGKILL"));

/** Where a program is, or "". Debian puts some where only root's PATH looks. */
export function pathOf(program) {
  const args = ["-c", `PATH="$PATH:/usr/sbin" command -v ${program}`];
  return new TextDecoder().decode(new Deno.Command("sh", { args }).outputSync().stdout).trim();
}

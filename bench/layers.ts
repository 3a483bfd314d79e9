import {
  heading,
  inputFile,
  isInstalled,
  measure,
  medians,
  ratio,
  row,
  scratchFile,
  script,
  show,
} from "./harness.ts";
import { dice, times } from "./pieces.ts";
import type { Workload } from "./workloads.ts";

const POPULATE = `${script("../cli.ts", "-R")} --output tree`;
const JS_YAML = script("./programs/js_yaml.ts");
const SERVICES_IN_200_KB = 860;

function service(name: string, roll: (sides: number) => number): string {
  return `${name}:
  image: registry.example/${name}:1.${roll(40)}
  replicas: ${1 + roll(9)}
  enabled: ${roll(4) > 0}
  # Raise these before a release.
  resources:
    cpu: 0.${roll(100)}
    memory: "${128 << roll(5)}Mi"
  ports:
    - name: http
      port: ${8000 + roll(100)}
  tags: [web, eu]
`;
}

const defaults: Workload = (size) => {
  const roll = dice();
  return times(size, (n) => service(`service_${n}`, roll));
};

/** The documents are about a few services, so the tree stays small. */
const stream: Workload = (size) => {
  const roll = dice();
  return times(size, () => `---\n${service(`service_${roll(400)}`, roll)}`);
};

function layerFile(text: string): string {
  const path = `${scratchFile()}.yaml`;
  Deno.writeTextFileSync(path, text);
  return path;
}

/** Another program has the same name, and takes other arguments. */
function hasYq(): boolean {
  if (!isInstalled("yq")) return false;
  const { stdout } = new Deno.Command("yq", { args: ["--version"] }).outputSync();
  return new TextDecoder().decode(stdout).includes("mikefarah");
}

function layersOverStartUp(): void {
  const text = [...defaults(SERVICES_IN_200_KB)].join("");
  const files = [text, "service_1:\n  replicas: 20\n", "service_2:\n  enabled: false\n"]
    .map((layer) => layerFile(layer)).join(" ");
  const commands = new Map([
    ["populate with no input", `${POPULATE} </dev/null`],
    ["populate", `${POPULATE} ${files}`],
  ]);
  if (hasYq()) {
    commands.set("yq", `yq -o json -I 0 eval-all '. as $it ireduce ({}; . * $it)' ${files}`);
  }
  const results = medians([...commands.values()], 7);
  heading(`${Math.round(text.length / 1000)} KB of YAML and two small layers`, "Run", "÷ start-up");
  [...commands.keys()].forEach((name, i) =>
    row(name, show(results[i]!), ratio(results[i]!, results[0]!))
  );
}

async function streams(): Promise<void> {
  const [few, many] = [await inputFile(stream, 10_000), await inputFile(stream, 100_000)];
  const commands = new Map([
    ["js-yaml's `loadAll`, 100,000", `${JS_YAML} values <${many}`],
    ["js-yaml's `parseEvents`, 100,000", `${JS_YAML} <${many}`],
    ["populate, 100,000", `${POPULATE} --format yaml <${many}`],
    ["populate, 10,000", `${POPULATE} --format yaml <${few}`],
  ]);
  if (hasYq()) commands.set("yq, converting 10,000 to JSON", `yq -o json -I 0 <${few}`);
  const results = medians([...commands.values()], 3);
  heading("A stream of YAML documents", "Run", "÷ `loadAll`");
  [...commands.keys()].forEach((name, i) =>
    row(name, show(results[i]!), ratio(results[i]!, results[0]!))
  );
}

function refusals(): void {
  const tenfold = (n: number): string =>
    `a${n}: &a${n} [${Array(10).fill(n ? `*a${n - 1}` : "x")}]\n`;
  const inputs = {
    "aliases that stand for 10³⁰ values": Array.from({ length: 30 }, (_, n) => tenfold(n)).join(""),
    "1,000,000 nested lists": `a: ${"[".repeat(1e6)}${"]".repeat(1e6)}\n`,
  };
  heading("YAML that is refused", "Run");
  for (const [name, text] of Object.entries(inputs)) {
    row(name, show(measure(`${POPULATE} ${layerFile(text)}`, 1)));
  }
}

/** YAML layers against start-up, streams against the parser alone, and the cost of a refusal. */
export async function layers(): Promise<void> {
  layersOverStartUp();
  await streams();
  refusals();
}

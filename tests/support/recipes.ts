// Runs the recipes of docs/guide/deploying.md as they are written. Namespaces stand in for systemd and Docker: the node gets
// its own /etc, /var/lib, /run and network, and a user who is not root.
import { execFileSync, spawnSync } from "node:child_process";
import { writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { expect, type TestContext } from "vitest";
import { codeBlocksOf } from "./markdown.ts";
import { scratchFolder } from "./scratch.ts";

const blocks = codeBlocksOf("docs/guide/deploying.md");
const blockWith = (text: string): string => blocks.find(({ code }) => code.includes(text)).code;
const settingsOf = (unit: string, key: string): string[] =>
  [...unit.matchAll(new RegExp(`^${key}=(.*)`, "gm"))].map(([, value]) => value);

/** The version of systemd that brought each setting or specifier, where that is later than 235. */
const SINCE = { "LoadCredential=": 247, "%d": 251 };

export function needRoot({ skip }: Pick<TestContext, "skip">, ...programs: string[]): void {
  const missing = programs.filter((name) => spawnSync(name, ["--version"]).status !== 0);
  if (process.getuid?.() !== 0) missing.push("root");
  if (missing.length === 0) return;
  if (process.env.CI === "true") throw new Error(`This test needs ${missing.join(" and ")}, and CI may not skip it.`);
  skip(`needs ${missing.join(" and ")}`);
}

/** Each recipe sets `$node` to the process that gets the signal. A member then joins over UDP, so that the cache is written. */
const TRIAL = `
curl -sf --retry 60 --retry-delay 1 --retry-all-errors --noproxy '*' http://127.0.0.1:7180/healthz
ariba ping gate --count 1 --spovnet orchard --secret-file /etc/ariba/orchard.secret \\
  --listen 127.0.0.1:7200 --bootstrap udp://127.0.0.1:7100 >&2
kill -TERM $node
wait $!
stat -c 'cache of user %u' /var/lib/ariba/members`;

/** `bin` is the folder of the installed command. Gives what the trial printed. */
function runOnFreshHost(bin: string, recipe: string): string {
  const script = `
    ip link set lo up
    for folder in /etc /var/lib /run; do mount -t tmpfs -o mode=755 tmpfs $folder; done
    echo '192.0.2.1 gate.example' >/etc/hosts
    mkdir /etc/ariba
    printf %s "$CONFIG" >/etc/ariba/node.json
    ariba secret /etc/ariba/orchard.secret >/dev/null
    ${recipe}
    ${TRIAL}`;
  const PATH = [bin, dirname(process.execPath), "/usr/sbin", "/usr/bin", "/sbin", "/bin"].join(":");
  // With process ids of its own, nothing outlasts the script.
  return execFileSync("unshare", ["-nmpf", "--mount-proc", "--kill-child", "sh", "-ec", script], {
    env: { PATH, CONFIG: blockWith("cache_file") },
    cwd: "/",
    encoding: "utf8",
    stdio: "pipe",
    timeout: 100_000,
    killSignal: "SIGKILL",
  });
}

const asUser = (id: string): string => `setpriv --reuid ${id} --regid ${id} --clear-groups`;
const expectToHaveServed = (output: string, user: string): void => expect(output).toBe(`ok\ncache of user ${user}\n`);

export function tryUnit(bin: string, oldestSystemd: number): void {
  const unit = blockWith("[Service]");
  const file = join(scratchFolder(), "ariba.service");
  writeFileSync(file, unit);
  // It ends with 0 even if it skips a line that it does not understand.
  const { status, stderr } = spawnSync("systemd-analyze", ["verify", file], { encoding: "utf8" });
  expect({ status, stderr }).toEqual({ status: 0, stderr: "" });
  expect(Object.keys(SINCE).filter((word) => unit.includes(word) && SINCE[word] > oldestSystemd)).toEqual([]);

  const user = "61184";
  const credentials = settingsOf(unit, "LoadCredential").map((value) => value.split(":"));
  const recipe = `
    export CREDENTIALS_DIRECTORY=/run/credentials/ariba.service
    install -d -o ${user} $CREDENTIALS_DIRECTORY /var/lib/${settingsOf(unit, "StateDirectory")}
    ${credentials.map(([name, path]) => `install -m 400 -o ${user} ${path} $CREDENTIALS_DIRECTORY/${name}`).join("\n")}
    ${asUser(user)} ${settingsOf(unit, "ExecStart")} >&2 &
    node=$!`;
  expectToHaveServed(runOnFreshHost(bin, recipe), user);
}

export function tryContainer(bin: string): void {
  const [image, commands] = [blockWith("FROM "), blockWith("docker run")];
  const [, user] = /^USER (\d+)$/m.exec(image);
  // The package is installed already. A volume starts with the owner that its folder has in the image.
  const steps = [...image.matchAll(/^RUN (?!npm install)(.*)/gm)].map(([, step]) => step);
  const recipe = `
    ${steps.join("\n")}
    docker() {
      [ "$1" = run ] || return 0
      init= state=ro
      while [ "$1" != ariba-node ]; do
        case $1 in --init) init='tini --' ;; *:/var/lib/ariba) state=rw ;; esac
        shift
      done
      shift
      mount -o bind,$state /var/lib/ariba /var/lib/ariba
      unshare -pf ${asUser(user)} $init "$@" >&2 &
      until node=$(cat /proc/$!/task/$!/children) && [ "$node" ]; do sleep 0.1; done
    }
    ${commands}`;
  expect(commands).toContain("--init");
  expectToHaveServed(runOnFreshHost(bin, recipe), user);
}

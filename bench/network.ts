import { execFileSync } from "node:child_process";

/** The namespace at the other end of a wire of 100 Mbit/s, with a queue of 100 ms before it as in a home router. */
export const FAR = { namespace: "far", host: "198.51.100.2" };
const SHAPE = "root tbf rate 100mbit burst 32kb latency 100ms";

const SET_UP = `mount -t tmpfs none /run
ip link set lo up
ip netns add ${FAR.namespace}
ip link add wire type veth peer name wire netns ${FAR.namespace}
ip address add 198.51.100.1/24 dev wire
ip -n ${FAR.namespace} address add ${FAR.host}/24 dev wire
ip link set wire up
ip -n ${FAR.namespace} link set wire up
tc qdisc add dev wire ${SHAPE}
tc -n ${FAR.namespace} qdisc add dev wire ${SHAPE}
exec "$@"`;

/** Runs a command in namespaces of its own, where no peer can reach a public server. */
export function runIsolated(command: readonly string[]): void {
  const env = { ...process.env, PATH: `${process.env.PATH}:/usr/sbin:/sbin` };
  execFileSync("unshare", ["-rnm", "sh", "-ec", SET_UP, "sh", ...command], { stdio: "inherit", env });
}

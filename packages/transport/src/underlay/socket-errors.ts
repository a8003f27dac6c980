import { AribaError, type Endpoint, formatEndpoint, messageOf, printable } from "@ariba/core";

/** A path search takes this reason to mean that nobody listens there, so every underlay words it alike. */
export const REFUSED = "connection refused";

const REASONS: ReadonlyMap<string, string> = new Map([
  ["EACCES", "not permitted"],
  ["EADDRNOTAVAIL", "no local address to connect from"],
  ["EAFNOSUPPORT", "this host lacks that IP version"],
  ["EAI_AGAIN", "no name server answered"],
  ["ECANCELED", "connection closed"],
  ["ECONNABORTED", "connection reset"],
  ["ECONNREFUSED", REFUSED],
  ["ECONNRESET", "connection reset"],
  ["EHOSTDOWN", "host unreachable"],
  ["EHOSTUNREACH", "host unreachable"],
  ["EMFILE", "too many open files"],
  ["ENETDOWN", "network unreachable"],
  ["ENETUNREACH", "network unreachable"],
  ["ENFILE", "too many open files"],
  ["ENOBUFS", "this host is out of ports or socket buffers"],
  ["ENOTFOUND", "no such host name"],
  ["EPERM", "not permitted"],
  ["EPIPE", "connection closed"],
  ["ETIMEDOUT", "connection timed out"],
]);

/** The ways in which systems say that they lack an address, or its whole IP version. */
const NO_SUCH_ADDRESS = new Set(["EADDRNOTAVAIL", "EAFNOSUPPORT", "EINVAL", "ENODEV", "EPROTONOSUPPORT"]);

/** The code of a system error, such as `"EADDRINUSE"`, or `""`. */
export function codeOf(error: unknown): string {
  return (error as { code?: string } | undefined)?.code ?? "";
}

/** A system error in a few words, without the address, which the caller knows. */
export function reasonOf(error: unknown): string {
  return REASONS.get(codeOf(error)) ?? printable(messageOf(error));
}

export function lacksAddress(error: unknown): boolean {
  return NO_SUCH_ADDRESS.has(codeOf(error));
}

/** Says why one of `endpoints` cannot be listened on, and what to do about it. */
export function listenError(endpoints: readonly Endpoint[], cause: unknown, platform: string): AribaError {
  const code = codeOf(cause) === "EADDRINUSE" ? "ADDRESS_IN_USE" : "ADDRESS_NOT_AVAILABLE";
  const advice = endpoints[0]?.path === undefined ? adviseOnPort(cause, platform) : adviseOnPath(cause);
  const where = printable(endpoints.map(formatEndpoint).join(" or "));
  return new AribaError(code, `Cannot listen on ${where}: ${advice}.`, { cause });
}

function adviseOnPath(error: unknown): string {
  return codeOf(error) === "EADDRINUSE"
    ? "the path is taken. Stop the program that holds it, or remove what a crashed one has left there"
    : `${reasonOf(error)}. In listen_on, name a path that this process may use`;
}

function adviseOnPort(error: unknown, platform: string): string {
  if (lacksAddress(error)) {
    return 'this host has no such address. In listen_on, name one that it has, or "::" for all of them';
  }
  switch (codeOf(error)) {
    case "EADDRINUSE":
      return "the port is taken. Stop the program that holds it, or choose another port in listen_on (0 finds a free one)";
    case "EACCES":
    case "EPERM":
      return platform === "win32"
        ? "Windows has reserved the port, or another program holds it. Choose another in listen_on (0 finds a free one)"
        : "this process may not use the port. In listen_on, choose one from 1024 up (0 finds a free one)";
    default:
      return `${reasonOf(error)}. Check listen_on and the limits of this process`;
  }
}

/** The native addon of an underlay could not be loaded. A node that has another underlay does without that one. */
export class AddonMissingError extends Error {}

/** Whether `listen`, `dial` or `observe` rejected with `error` for that reason. */
export function isAddonMissing(error: unknown): boolean {
  return (error instanceof AribaError ? error.cause : error) instanceof AddonMissingError;
}

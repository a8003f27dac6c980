import { messageOf } from "@ariba/core";

/** Honest members give each other no cause for an error, or for a complaint about the protocol, at any level. */
export function judgingLogger(faults: string[], now: () => number, bindings = {}) {
  const isShown = Boolean(process.env.ARIBA_LOG);
  const at = (level) => (fields, message) => {
    const reason = String(fields.reason ?? (fields.err ? messageOf(fields.err) : ""));
    if (level === "error") faults.push(`an error was logged: ${message} ${fields.err?.stack ?? reason}`);
    else if (/broke the protocol/.test(reason)) faults.push(`${message}: ${reason}`);
    if (isShown)
      console.error(JSON.stringify({ time: Math.floor(now()), level, ...bindings, message, ...fields, reason }));
  };
  const child = (more) => judgingLogger(faults, now, { ...bindings, ...more });
  return { debug: at("debug"), info: at("info"), warn: at("warn"), error: at("error"), child };
}

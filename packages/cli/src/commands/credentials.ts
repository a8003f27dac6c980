import { type KeyObject, randomBytes } from "node:crypto";
import { closeSync, fsyncSync, mkdirSync, openSync, rmSync, writeFileSync } from "node:fs";
import { dirname, join, resolve } from "node:path";
import { messageOf, printablePath, quoteSetting, withoutSecretPath } from "@ariba/core";
import type { Config } from "@ariba/node";
import { readCertificates, readPrivateKey } from "@ariba/node/system";
import { findLifetimeFault } from "@ariba/transport";
import {
  authorityCertificate,
  type Certified,
  generatePrivateKey,
  lifetimeUnder,
  memberCertificate,
  syncFolders,
  type Validity,
} from "@ariba/transport/system";
import type { Command } from "commander";
import * as read from "../arguments.ts";
import { addCommand, type Flags, readConfig, terminalFor } from "../settings.ts";
import { type Console, type Terminal, UsageError } from "../terminal.ts";

interface CertFlags extends Flags {
  readonly dir?: string;
  readonly out?: string;
  readonly days: number;
}

const DAY_MS = 24 * 3_600_000;
/** A certificate starts this long ago, for machines whose clocks are behind. */
const BACKDATING_MS = 3_600_000;
const DAYS = read.wholeNumber(1, 36_500);
const DIR = "the folder of authority.pem and authority.key (default: that of the config's authority, or this one)";
/** Names that are one plain file name on every system. */
const FILE_NAME = /^[\p{L}\p{N}_][\p{L}\p{M}\p{N}_.@+ -]{0,59}$/u;
/** To Windows these are devices, whatever follows the dot. */
const DEVICE_NAME = /^(con|prn|aux|nul|(com|lpt)[0-9¹²³]) *(\.|$)/i;

export function addCredentials(program: Command, console: Console): void {
  addCommand(program, "secret", "make a secret for a spovnet", "secret demo.secret")
    .argument("[FILE]", "where to write it (default: the config's secret_file, or else stdout)", read.path)
    .action((file: string | undefined, flags: Flags) => makeSecret(file, flags, console));
  const cert = program.command("cert").description("make an authority and certificates");
  cert.addHelpText("after", "\nExample:\n  ariba cert init --dir pki\n  ariba cert issue alice --dir pki");
  addCommand(cert, "init", "make an authority", "cert init --dir pki")
    .option("--dir <FOLDER>", DIR, read.path)
    .option("--days <N>", "how long it is valid", DAYS, 3650)
    .action((flags: CertFlags) => init(flags, terminalFor(console, flags)));
  addCommand(cert, "issue", "make a key and a certificate for a node", "cert issue alice --dir pki")
    .argument("<NAME>", "the node's name", read.name)
    .option("--dir <FOLDER>", DIR, read.path)
    .option("--out <PATH>", "write PATH.pem and PATH.key (default: NAME in that folder)", read.path)
    .option("--days <N>", "how long it is valid", DAYS, 365)
    .action((name: string, flags: CertFlags) => issue(name, flags, terminalFor(console, flags)));
}

const configOf = async (flags: Flags, terminal: Terminal): Promise<Config | undefined> =>
  flags.config === undefined ? undefined : readConfig(flags, terminal);

async function makeSecret(file: string | undefined, flags: Flags, console: Console): Promise<void> {
  const terminal = terminalFor(console, flags);
  const secret = randomBytes(32).toString("hex");
  const given = file ?? flags.secretFile ?? (await configOf(flags, terminal))?.secret_file ?? "-";
  if (given === "-") {
    console.keepOutputPrivate?.();
    terminal.result({ secret }, secret);
    return;
  }
  const path = resolve(given);
  createPrivateFiles([[path, `${secret}\n`]]);
  terminal.result(
    { file: path },
    `wrote ${printablePath(path)}`,
    "Give each node a copy, as secret_file or --secret-file.",
  );
}

async function authorityFiles(flags: CertFlags, terminal: Terminal): Promise<{ authority: string; key: string }> {
  const config = await configOf(flags, terminal);
  const named = flags.dir === undefined ? config?.certificates?.authority : undefined;
  const authority = named ?? resolve(flags.dir ?? ".", "authority.pem");
  return { authority, key: join(dirname(authority), "authority.key") };
}

async function init(flags: CertFlags, terminal: Terminal): Promise<void> {
  const { authority, key } = await authorityFiles(flags, terminal);
  const privateKey = generatePrivateKey();
  const validity = validityOf(flags.days);
  // Unique, so that an old and a new authority can be told apart.
  const name = `ariba authority ${randomBytes(4).toString("hex")}`;
  createPrivateFiles([
    [key, pemOf(privateKey)],
    [authority, authorityCertificate(privateKey, name, validity).toString()],
  ]);
  terminal.result(
    { authority, key, validUntil: validity.to },
    `wrote ${authority}, valid until ${dayOf(validity.to)}: each node needs a copy`,
    `wrote ${key}: whoever has it can issue any name, so keep it off the nodes`,
  );
}

async function issue(name: string, flags: CertFlags, terminal: Terminal): Promise<void> {
  if (flags.out === undefined && (!FILE_NAME.test(name) || DEVICE_NAME.test(name)))
    throw new UsageError(`${quoteSetting(name)} makes no file name. Give one with --out PATH.`);
  const files = await authorityFiles(flags, terminal);
  const by = readAuthority(files);
  const base =
    flags.out === undefined ? join(dirname(files.authority), name) : resolve(flags.out).replace(/\.(pem|key)$/, "");
  const [cert, key] = [`${base}.pem`, `${base}.key`];
  const privateKey = generatePrivateKey();
  const certificate = memberCertificate(privateKey, name.normalize("NFC"), validityOf(flags.days), by);
  const lifetime = lifetimeUnder([by.certificate], certificate);
  if (!lifetime)
    throw new Error(`${files.authority} is no authority that this command can issue for. Use the tool that made it.`);
  const fault = findLifetimeFault(lifetime, Date.now());
  if (fault) throw new Error(`The authority's certificate ${fault}.`);
  createPrivateFiles([
    [key, pemOf(privateKey)],
    [cert, certificate.toString()],
  ]);
  const certificates = { authority: files.authority, cert, key };
  terminal.result(
    { name, ...certificates, validUntil: new Date(lifetime.to) },
    `wrote ${cert} and ${key}, valid until ${dayOf(new Date(lifetime.to))}. In the node's config:`,
    `"certificates": ${JSON.stringify(certificates)}`,
  );
}

function readAuthority(files: { authority: string; key: string }): Certified {
  const authorities = readCertificates({ role: "authority (ariba cert init makes one)", path: files.authority });
  const privateKey = readPrivateKey({ role: "authority's key", path: files.key });
  const certificate = authorities.find((each) => each.ca && each.checkPrivateKey(privateKey));
  if (!certificate) throw new Error(`${files.key} does not match an authority in ${files.authority}.`);
  if (privateKey.asymmetricKeyType === "ed25519") return { certificate, privateKey };
  throw new Error(
    `The authority's key is ${privateKey.asymmetricKeyType}, not Ed25519. Issue with the tool that made it.`,
  );
}

function validityOf(days: number): Validity {
  return { from: new Date(Date.now() - BACKDATING_MS), to: new Date(Date.now() + days * DAY_MS) };
}

const pemOf = (key: KeyObject): string => key.export({ type: "pkcs8", format: "pem" }).toString();
const dayOf = (date: Date): string => date.toISOString().slice(0, 10);

/** Creates all of the files with mode 0600, or none. It never touches one that exists. */
function createPrivateFiles(files: readonly (readonly [path: string, content: string])[]): void {
  const created: string[] = [];
  for (const [path, content] of files) {
    try {
      const firstMade = mkdirSync(dirname(path), { recursive: true, mode: 0o700 });
      const descriptor = openSync(path, "wx", 0o600);
      created.push(path);
      try {
        writeFileSync(descriptor, content);
        fsyncSync(descriptor);
      } finally {
        closeSync(descriptor);
      }
      syncFolders(path, firstMade);
    } catch (error) {
      for (const done of created) rmSync(done, { force: true });
      const { code, syscall } = error as NodeJS.ErrnoException;
      const why =
        code === "EEXIST" && syscall === "open"
          ? "it exists, and is never overwritten. Move it away first"
          : messageOf(withoutSecretPath(error, path));
      throw new Error(`Cannot create ${printablePath(path)}: ${why}. Nothing was written.`);
    }
  }
}

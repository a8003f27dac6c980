import { MIN_SECRET_BYTES } from "@ariba/core";
import type { Config } from "./config.ts";
import { configError, type SourceFile } from "./config-error.ts";
import { readTextFileSync } from "./text-file.ts";
import { LONE_SURROGATE } from "./value-schemas.ts";

/** The spovnet's secret, from `secret` or `secret_file`, if there is one. Throws `INVALID_CONFIG`. */
export function readSecret(config: Config): string | undefined {
  const file: SourceFile | undefined =
    config.secret_file === undefined ? undefined : { role: "secret_file", path: config.secret_file };
  const secret = file ? readTextFileSync(file).trim() : config.secret;
  const fault = secret === undefined ? undefined : findSecretFault(secret);
  if (fault !== undefined) throw configError(file, `The secret ${fault}.`);
  return secret;
}

/** Why a secret will not do, in words that give nothing of it away. */
export function findSecretFault(secret: string): string | undefined {
  const cure = `Use ${MIN_SECRET_BYTES} or more bytes of random text, such as "ariba secret" makes`;
  if (Buffer.byteLength(secret) < MIN_SECRET_BYTES) return `is too short. ${cure}`;
  // All lone surrogates encode to the same bytes, so different secrets would match.
  if (LONE_SURROGATE.test(secret)) return `holds half of a surrogate pair, which is no character. ${cure}`;
  return undefined;
}

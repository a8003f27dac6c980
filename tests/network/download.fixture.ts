// Serves one large body on 127.0.0.1:8000, and prints its SHA-256 once it listens.
import { createHash, randomBytes } from "node:crypto";
import { createServer } from "node:http";

const body = randomBytes(100_000_000);
createServer((_, response) => response.end(body)).listen(8000, "127.0.0.1", () => {
  console.log(createHash("sha256").update(body).digest("hex"));
});

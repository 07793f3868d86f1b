import { codeOf } from "../runtime/node/reporting/files.js";

/** A reader such as `head` may stop early. */
export function print(text: string): void {
  process.stdout.on("error", (error) => {
    if (codeOf(error) !== "EPIPE") throw error;
  });
  process.stdout.write(text);
}

// The findings of HW-IF, as steps from the test on.
import type { Operand } from "../../execution/listener.js";
import type { Names } from "../../execution/names.js";
import { type Origin, siteOf } from "../../execution/origin.js";
import type { Findings, Story } from "../model.js";
import type { Violation } from "./branch.js";

export class Report {
  constructor(private readonly names: Names, private readonly findings: Findings) {}

  written({ operand, write, use }: Violation, isRace: boolean): void {
    const steps = (): Story["steps"] => [{ origin: write }, ...(use === undefined ? [] : [{ origin: use, action: `dependent ${this.names.accessOf(use).action}` }])];
    this.tell(operand, write, "wrote", steps, isRace ? "the write is a data race with the test" : "the condition may have kept its truth");
  }

  /** Figure 8: the branch has yet to finish what its write announces. */
  readEarly(operand: Operand, ownWrite: Origin, read: Origin): void {
    this.tell(operand, read, "read", () => [{ origin: ownWrite }, { origin: read }], "the read is a data race with the branch's write, and may see its work half done");
  }

  private tell({ address, size, test, read }: Operand, remote: Origin, verb: string, rest: () => Story["steps"], note: string): void {
    const { names } = this;
    this.findings.tell(address, size, test, remote, (element) => {
      const [tested, source] = [test, read].map((origin) => names.framesAt(siteOf(origin)).at(0));
      const isElsewhere = source !== undefined && (source.line !== tested?.line || source.file !== tested.file);
      return {
        kind: "if-condition",
        summary: `${names.threadOf(remote)} ${verb} ${element} while ${names.threadOf(test)} was in a branch that tested it`,
        steps: [{ origin: test, action: "test" }, ...(isElsewhere ? [{ origin: read, action: "read for that test" }] : []), ...rest()],
        notes: [note, "make the test and the branch one step, with a compare-exchange or under one lock"],
      };
    });
  }
}

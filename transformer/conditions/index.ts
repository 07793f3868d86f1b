// The pass for `--if-conditions` and `--record`. It captures the operands of each `if` that may test shared memory, and
// marks how long code depends on the test. runtime/conditions/index.ts has the method.
import type * as t from "@babel/types";
import { Branches } from "../../runtime/conditions/abi.js";
import { findReexportLoops } from "../analyze/commonjs.js";
import type { Path } from "../analyze/tree.js";
import type { Pass } from "../passes.js";
import { Captures } from "./captures.js";
import { Dependences, extentOf } from "./dependences.js";
import { Outline } from "./outline.js";
import { listRoles } from "./roles.js";
import { Sources } from "./sources.js";

export const watchConditions: Pass = (context, sites, format) => {
  const { paths, scopes } = context.analysis;
  const nameFields = sites.source.options.nameFields === true;
  const isRecorded = sites.source.options.watches!.includes("record");
  const outline = new Outline(paths, scopes, format, nameFields, format === "commonjs" ? findReexportLoops(paths[0].node as t.Program, context.text) : []);
  sites.addNamed(paths[0], listRoles(outline, sites.source));

  const sources = new Sources(outline);
  const captures = new Captures(context, sites, sources);
  const dependences = new Dependences(context, outline);
  for (const path of paths) {
    if (path.node.type !== "IfStatement" || !outline.isEditable(path)) continue;
    const statement = path as Path<t.IfStatement>;
    const test = sources.shapeOf(outline.pathOf(statement.node.test));
    const extent = test && extentOf(statement, outline);
    if (!extent) continue;
    const isConfirmed = sources.canTurnUnseen(test, extent.end);
    if (isConfirmed || isRecorded) captures.test(test, extent.branches | (isConfirmed ? 0 : Branches.OnlyRecorded), dependences.add(statement, extent));
  }
  for (const shape of sources.offers()) captures.offer(shape);
  dependences.finish();
};

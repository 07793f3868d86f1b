// How much code depends on an `if`: its branches, and after one that exits, all that the exit would have skipped.
import type * as t from "@babel/types";
import { Branches } from "../../runtime/conditions/abi.js";
import { isCall, isFunction, isMember, isNamed, propertyName } from "../analyze/syntax.js";
import type { Path } from "../analyze/tree.js";
import { type Context, assignTo } from "../rewrite/context.js";
import { Layer } from "../rewrite/edits.js";
import type { Outline } from "./outline.js";

export interface Extent {
  /** The statement, function body or program at whose end the dependence ends. */
  root: Path;
  end: number;
  branches: Branches;
}

function isProcessExit(node: t.Node): boolean {
  return isCall(node) && isMember(node.callee) && isNamed(node.callee.object, "process") && propertyName(node.callee) === "exit";
}

/** A statement by which `node` always leaves. */
function exitOf(node: t.Statement | null | undefined): t.Statement | undefined {
  switch (node?.type) {
    case "ReturnStatement":
    case "ThrowStatement":
    case "BreakStatement":
    case "ContinueStatement":
      return node;
    case "ExpressionStatement":
      return isProcessExit(node.expression) ? node : undefined;
    case "BlockStatement":
      return exitOf(node.body.at(-1));
    case "TryStatement":
      return node.handler ? undefined : exitOf(node.block);
    case "IfStatement":
      return exitOf(node.alternate) && exitOf(node.consequent);
    default:
      return undefined;
  }
}

/** The outermost block that `exit` skips the rest of, within one iteration of any loop. */
function skippedBy(exit: t.Statement, from: Path): Path {
  let root = from;
  for (let path = from; path.node.type !== "Program"; path = path.parent) {
    const outer = path.parent.node;
    if (outer.type === "SwitchCase") return path.parent.parent;
    if (outer.type === "BlockStatement" || outer.type === "Program") root = path.parent;
    else if (outer.type === "TryStatement" ? outer.handler && exit.type === "ThrowStatement" : outer.type !== "IfStatement") break;
  }
  return root;
}

/** In a block a function declaration is lexical, which is the same only if nothing else has its name. */
function canWrapBody({ body }: t.BlockStatement, { scopes }: Outline): boolean {
  return body.every((statement) => {
    if (statement.type === "LabeledStatement") return statement.body.type !== "FunctionDeclaration";
    if (statement.type !== "FunctionDeclaration") return true;
    const binding = scopes.bindingOf(statement.id!);
    return binding?.writes.length === 1 && !binding.open;
  });
}

export function extentOf(path: Path<t.IfStatement>, outline: Outline): Extent {
  const { consequent, alternate } = path.node;
  const [thenExit, elseExit] = [exitOf(consequent), exitOf(alternate)];
  const own: Extent = { root: path, end: path.node.end!, branches: Branches.Then | (alternate ? Branches.Else : 0) };
  if ((thenExit === undefined) === (elseExit === undefined)) return own;
  const exit = (thenExit ?? elseExit)!;
  const root = skippedBy(exit, path);
  if (isFunction(root.parent.node) && !canWrapBody(root.node as t.BlockStatement, outline)) return own;
  const leavesLoop = path.loop !== undefined && exit.type !== "ContinueStatement";
  const goesOn = thenExit ? Branches.ElseGoesOn : Branches.ThenGoesOn;
  return { root, end: root.node.end!, branches: Branches.Then | Branches.Else | goesOn | (leavesLoop ? (thenExit ? Branches.ThenLeavesLoop : Branches.ElseLeavesLoop) : 0) };
}

export class Dependences {
  private readonly byRoot = new Map<Path, string[]>();
  private readonly bySuspension = new Map<Path, string[]>();

  constructor(private readonly context: Context, private readonly outline: Outline) {}

  /** Returns the variable that holds the dependence. */
  add({ node, owner }: Path<t.IfStatement>, { root, end }: Extent): string {
    // It may be at the top of a script, where all scripts share one scope.
    const variable = `${this.context.temporaries.unique()}_${this.outline.paths.length.toString(36)}`;
    this.byRoot.set(root, [...(this.byRoot.get(root) ?? []), variable]);
    for (const suspension of this.outline.suspensions.get(owner) ?? []) {
      const { start } = suspension.node;
      if (start! >= node.test.end! && start! < end) this.bySuspension.set(suspension, [...(this.bySuspension.get(suspension) ?? []), variable]);
    }
    return variable;
  }

  finish(): void {
    for (const [root, variables] of this.byRoot) this.enclose(root, variables);
    for (const [suspension, variables] of this.bySuspension) this.pause(suspension, variables);
  }

  /** A `finally` that completes normally keeps the completion value of its `try`. */
  private enclose(root: Path, variables: string[]): void {
    const { edits, temporaries } = this.context;
    const { node } = root;
    const ends = calls(variables, "end");
    if (node.type === "Program") {
      // Imports and exports cannot be in a `try`. An early exit here ends the program anyway.
      edits.wrap({ start: node.body[0].start, end: node.end }, `;let ${variables.join()};`, "", undefined, Layer.moved);
      edits.insert(node.body.at(-1)!.end!, `;{let ${temporaries.unique()}=(${ends})}`);
    } else if (node.type === "BlockStatement" && isFunction(root.parent.node)) {
      edits.wrap({ start: node.body[0].start, end: node.end! - 1 }, `;let ${variables.join()};try{`, `}finally{${ends}}`, undefined, Layer.moved);
    } else {
      edits.wrap(node, `{let ${variables.join()};try{`, `}finally{${ends}}}`, undefined, Layer.lookup);
    }
  }

  private pause(path: Path, variables: string[]): void {
    const { edits, temporaries } = this.context;
    const node = path.node as t.AwaitExpression | t.YieldExpression | t.ForOfStatement;
    const value = temporaries.lasting(path);
    const operand = node.type === "ForOfStatement" ? node.right : node.argument;
    // The suspensions of a `for await` cannot be enclosed, so the dependence stays paused.
    if (node.type !== "ForOfStatement") edits.wrap(node, `(${operand ? "" : `${calls(variables, "pause")},`}${value}=(`, `),${calls(variables, "resume")},${value})`);
    if (operand) edits.wrap(operand, `(${assignTo(value, operand)}`, `),${calls(variables, "pause")},${value})`);
  }
}

const calls = (variables: string[], method: string): string => variables.map((variable) => `${variable}?.${method}()`).join();

// What the code does with the value of each read and call. A read that feeds a test looks again; any other relies.
import { ROLES_HEADING, Role } from "../../runtime/conditions/abi.js";
import { type Binding, isTarget } from "../analyze/scopes.js";
import { type Call, isCall, isMember, isNamed } from "../analyze/syntax.js";
import type { Path } from "../analyze/tree.js";
import type { Source } from "../source.js";
import { operationOf } from "./operators.js";
import { type Outline, lastName } from "./outline.js";

/** Where a value has several roles, the first of these counts. */
const PRECEDENCE = [Role.Tested, Role.Returned, Role.Used, Role.Shown];
const COMPARISONS = new Set(["===", "!==", "==", "!=", "<", "<=", ">", ">=", "u!"]);
const CONFIRMING_CALLS = new Set(["compareExchange", "wait", "waitAsync"]);
const MAX_DEPTH = 40;

const strongest = (roles: Role[]): Role => PRECEDENCE.find((role) => roles.includes(role)) ?? Role.Shown;

class RoleFinder {
  private readonly variables = new Map<Binding, Role>();

  constructor(private readonly outline: Outline) {}

  roleOf(path: Path, depth = 0): Role {
    const { key, parent } = path;
    const outer = parent.node;
    if (key === "test" || key === "discriminant" || depth === MAX_DEPTH) return Role.Tested;
    const operator = operationOf(outer, this.outline.scopes)?.[0];
    if (operator) return COMPARISONS.has(operator) || (outer.type === "LogicalExpression" && key === "left") ? Role.Tested : this.roleOf(parent, depth + 1);
    const variable = this.outline.targetOf(path);
    if (variable) return strongest([this.roleOfVariable(variable, depth + 1), outer.type === "AssignmentExpression" ? this.roleOf(parent, depth + 1) : Role.Shown]);
    if (isCall(outer) && key === "arguments") return roleAsArgument(outer);
    switch (outer.type) {
      case "ReturnStatement":
      case "ArrowFunctionExpression":
        return Role.Returned;
      case "AwaitExpression":
        return this.roleOf(parent, depth + 1);
      case "SequenceExpression":
        return outer.expressions.at(-1) === path.node ? this.roleOf(parent, depth + 1) : Role.Shown;
      case "ExpressionStatement":
      case "TemplateLiteral":
      case "ObjectProperty":
      case "ArrayExpression":
      case "UnaryExpression":
      case "ForStatement":
        return Role.Shown;
      default:
        return Role.Used;
    }
  }

  private roleOfVariable(binding: Binding, depth: number): Role {
    if (!this.variables.has(binding)) {
      this.variables.set(binding, Role.Shown);
      this.variables.set(binding, strongest((this.outline.uses.get(binding) ?? []).map((use) => this.roleOf(use, depth))));
    }
    return this.variables.get(binding)!;
  }
}

function roleAsArgument({ callee }: Call): Role {
  const name = lastName(callee);
  if (CONFIRMING_CALLS.has(name!)) return Role.Tested;
  return name === "postMessage" || name === "log" || (isMember(callee) && isNamed(callee.object, "console")) ? Role.Shown : Role.Used;
}

/** These two look at what they replace, which is as good as a test. */
function roleOfAtomic({ callee }: Call, role: Role): Role {
  const name = lastName(callee);
  return name === "compareExchange" || (name === "exchange" && role !== Role.Shown) ? Role.Tested : role;
}

/** The subject of the file's first site. */
export function listRoles(outline: Outline, source: Source): string {
  const finder = new RoleFinder(outline);
  const roles = new Map<string, Role>();
  for (const path of outline.paths) {
    const { node } = path;
    const isAtomic = isCall(node) && (outline.atomics.isOperation(node.callee) || (outline.nameFields && /^(?:add|exchange|compareExchange)$/.test(lastName(node.callee) ?? "")));
    const isRead = isMember(node) && (node.computed || outline.nameFields) && path.key !== "callee" && !isTarget(path);
    if (!isRead && !isCall(node)) continue;
    const role = isCall(node) && isAtomic ? roleOfAtomic(node, finder.roleOf(path)) : finder.roleOf(path);
    const { line, column } = source.original(node.start!);
    // `a[i][j]` starts where `a[i]` does, and the outer one comes first.
    if (isRead || isAtomic) roles.set(`${line}:${column}`, roles.get(`${line}:${column}`) ?? role);
    else roles.set(`${line}`, strongest([role, roles.get(`${line}`) ?? Role.Shown]));
  }
  return ROLES_HEADING + Array.from(roles, ([position, role]) => (role === Role.Used ? "" : `${role}${position} `)).join("");
}

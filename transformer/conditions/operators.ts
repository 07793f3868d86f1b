// The syntax that the runtime can compute again.
import type * as t from "@babel/types";
import { BINARY_OPERATORS, type Operator, PURE_FUNCTIONS, UNARY_OPERATORS } from "../../runtime/conditions/abi.js";
import type { Scopes } from "../analyze/scopes.js";
import { isMember, propertyName } from "../analyze/syntax.js";

const has = (list: readonly string[], item: string | undefined): boolean => list.includes(item!);

export function operationOf(node: t.Node, scopes: Scopes): [operator: Operator, operands: t.Node[]] | undefined {
  switch (node.type) {
    case "UnaryExpression":
      return has(UNARY_OPERATORS, node.operator) ? [`u${node.operator}` as Operator, [node.argument]] : undefined;
    case "BinaryExpression":
      return has(BINARY_OPERATORS, node.operator) ? [node.operator as Operator, [node.left, node.right]] : undefined;
    case "LogicalExpression":
      return [node.operator, [node.left, node.right]];
    case "ConditionalExpression":
      return ["?:", [node.test, node.consequent, node.alternate]];
    case "CallExpression": {
      const { callee } = node;
      const name = isMember(callee) ? `${scopes.globalName(callee.object)}.${propertyName(callee)}` : scopes.globalName(callee);
      return has(PURE_FUNCTIONS, name) && node.arguments.every(({ type }) => type !== "SpreadElement") ? [name as Operator, node.arguments] : undefined;
    }
    default:
      return undefined;
  }
}

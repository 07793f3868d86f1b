// Which variables and objects another task can reach, and which object stands for each variable's scope.
import type * as t from "@babel/types";
import type { Binding } from "../analyze/scopes.js";
import { isFunction, isMember, targetsOf } from "../analyze/syntax.js";
import { type Path, frameOf } from "../analyze/tree.js";
import type { Context } from "../rewrite/context.js";

export interface Variable {
  /** Its declarator, or the function whose parameter it is. */
  declaration: Path;
  references: Path[];
}

export class Variables {
  private readonly variables = new Map<Binding, Variable>();
  private readonly tokens = new Map<t.Node, string>();
  private readonly verdicts = new Map<Binding, boolean>();

  /** `bodies` has the body of each function. */
  constructor(private readonly context: Context, private readonly bodies: Map<t.Node, Path>) {
    const { paths, scopes } = context.analysis;
    const declare = (pattern: t.Node, declaration: Path): void => {
      for (const target of targetsOf(pattern)) {
        const binding = scopes.bindingOf(target);
        if (binding && !this.variables.has(binding)) this.variables.set(binding, { declaration, references: [] });
      }
    };
    for (const path of paths) {
      if (path.node.type === "VariableDeclarator") declare(path.node.id, path);
      else if (isFunction(path.node)) for (const parameter of path.node.params) declare(parameter, path);
    }
    for (const path of paths) this.of(path.node)?.references.push(path);
  }

  of(node: t.Node): Variable | undefined {
    const binding = this.context.analysis.scopes.bindingOf(node);
    return binding && this.variables.get(binding);
  }

  /** Text for the object and the key that stand for a variable, if it is assigned and more than one function has it. */
  placeOf(node: t.Node): [object: string, key: string] | undefined {
    const binding = this.context.analysis.scopes.bindingOf(node);
    const variable = this.of(node);
    if (!binding || !variable || binding.writes.length < 2 || !this.once(binding, () => isCaptured(binding, variable))) return undefined;
    const token = this.tokenFor(variable.declaration);
    // A function's text may run where its outer names are missing.
    return token === undefined ? undefined : [token === "globalThis" ? token : `typeof ${token}=="object"&&${token}`, String(binding.id)];
  }

  /** Whether `node` names an object that never leaves the call that made it, except as its result. */
  isPrivateObject(node: t.Node): boolean {
    const binding = this.context.analysis.scopes.bindingOf(node);
    const variable = this.of(node);
    if (!binding?.isConst || !variable || binding.open || binding.owner.node.type === "Program") return false;
    return this.once(binding, () => {
      const { id, init } = variable.declaration.node as t.VariableDeclarator;
      if (id.type !== "Identifier" || !init || isCaptured(binding, variable)) return false;
      const isCollection = init.type === "ArrayExpression" || (init.type === "NewExpression" && /^(Map|Set)$/.test(this.context.analysis.scopes.globalName(init.callee) ?? ""));
      const isRecord = init.type === "ObjectExpression" && init.properties.every(({ type }) => type !== "ObjectMethod");
      return (isCollection || isRecord) && variable.references.every((reference) => staysPut(reference, isCollection));
    });
  }

  private once(binding: Binding, decide: () => boolean): boolean {
    if (!this.verdicts.has(binding)) this.verdicts.set(binding, decide());
    return this.verdicts.get(binding)!;
  }

  private tokenFor(declaration: Path): string | undefined {
    const { edits, temporaries } = this.context;
    const isLexical = declaration.node.type === "VariableDeclarator" && (declaration.parent.node as t.VariableDeclaration).kind !== "var";
    const holder = isLexical ? declaration.parent.parent : undefined;
    if (holder?.node.type === "BlockStatement" && !isFunction(holder.parent.node)) {
      return this.tokenOf(holder.node, () => {
        const name = temporaries.unique();
        edits.insert(holder.node.start! + 1, `const ${name}={};`);
        return name;
      });
    }
    // The head of a loop and the cases of a switch have no room for a declaration.
    if (holder && /^(For|Switch)/.test(holder.node.type)) return undefined;
    const owner = isFunction(declaration.node) ? declaration : declaration.owner;
    const body = this.bodies.get(owner.node) ?? owner;
    if (body.frame === undefined) return "globalThis";
    return this.tokenOf(frameOf(body).root.node, () => temporaries.lasting(body, "{}"));
  }

  private tokenOf(scope: t.Node, declare: () => string): string {
    if (!this.tokens.has(scope)) this.tokens.set(scope, declare());
    return this.tokens.get(scope)!;
  }
}

const isCaptured = (binding: Binding, { references }: Variable): boolean => references.some(({ owner }) => owner.node !== binding.owner.node);

/** A collection's own methods keep no hold on it, but a record's could. */
function staysPut({ key, parent }: Path, isCollection: boolean): boolean {
  if (isMember(parent.node)) return key === "object" && (isCollection || (parent.key !== "callee" && parent.key !== "tag"));
  return key === "id" || parent.node.type === "ReturnStatement" || parent.node.type === "SpreadElement" || (parent.node.type === "ForOfStatement" && key === "right");
}

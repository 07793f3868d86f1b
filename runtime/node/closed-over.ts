import type { Runtime, Session } from "node:inspector";

const HANDOVER = "lard.closed-over";

/** The variables of the scope that a function was defined in. Undefined without an inspector, as under `--permission`. */
export function closedOver(closure: object): Record<string, unknown> | undefined {
  const handover: { closure: object; scope?: Record<string, unknown> } = { closure };
  const expression = `process[Symbol.for("${HANDOVER}")]`;
  let session: Session | undefined;
  try {
    Reflect.set(process, Symbol.for(HANDOVER), handover);
    session = new (process.getBuiltinModule("node:inspector").Session)();
    session.connect();
    const { objectId } = ask<Runtime.EvaluateReturnType>(session, "Runtime.evaluate", { expression: `${expression}.closure` }).result;
    const { internalProperties } = ask<Runtime.GetPropertiesReturnType>(session, "Runtime.getProperties", { objectId, ownProperties: true });
    const scopes = internalProperties!.find(({ name }) => name === "[[Scopes]]")!.value!;
    ask(session, "Runtime.callFunctionOn", { objectId: scopes.objectId, functionDeclaration: `function () { ${expression}.scope = this[0].object; }` });
    return handover.scope;
  } catch {
    return undefined;
  } finally {
    session?.disconnect();
    Reflect.deleteProperty(process, Symbol.for(HANDOVER));
  }
}

/** A session with its own thread answers at once. */
function ask<Answer>(session: Session, method: string, parameters: object): Answer {
  let answer: unknown;
  session.post(method, parameters, (_, result) => (answer = result));
  return answer as Answer;
}

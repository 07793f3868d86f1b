// The watcher's line to every thread of the process, known to lard or not. An inspector reaches even blocked ones.
import { Session } from "node:inspector";

/** A thread that takes longer is in native code, and so is not stuck as far as anyone can tell. */
const PATIENCE_MS = 10_000;

export interface Attendee {
  /** That of a worker's script. */
  url: string;
  /** Gives nothing if the expression throws, or if the thread does not answer. */
  evaluate(expression: string): Promise<unknown>;
}

interface Evaluation {
  result?: { value?: unknown };
}

function inTime<Value>(ask: (answer: (value?: Value) => void) => void): Promise<Value | undefined> {
  return new Promise((resolve) => {
    const timer = setTimeout(() => resolve(undefined), PATIENCE_MS);
    ask((value) => {
      clearTimeout(timer);
      resolve(value);
    });
  });
}

const parametersFor = (expression: string): object => ({ expression, returnByValue: true, silent: true });

/** Connects for as long as `work` takes. The main thread comes first among the attendees. */
export async function holdHearing<Result>(work: (attendees: Attendee[]) => Promise<Result>): Promise<Result> {
  const session = new Session();
  const replies = new Map<number, (evaluation?: Evaluation) => void>();
  const attendees: Attendee[] = [{
    url: "",
    evaluate: async (expression) =>
      (await inTime<Evaluation>((answer) => session.post("Runtime.evaluate", parametersFor(expression), (_, evaluation) => answer(evaluation))))?.result?.value,
  }];

  session.on("NodeWorker.attachedToWorker", ({ params: { sessionId, workerInfo: { url } } }) => {
    const send = (expression: string, answer: (evaluation?: Evaluation) => void): void => {
      const id = replies.size + 1;
      replies.set(id, answer);
      session.post("NodeWorker.sendMessageToWorker", { sessionId, message: JSON.stringify({ id, method: "Runtime.evaluate", params: parametersFor(expression) }) });
    };
    attendees.push({ url, evaluate: async (expression) => (await inTime<Evaluation>((answer) => send(expression, answer)))?.result?.value });
  });
  session.on("NodeWorker.receivedMessageFromWorker", ({ params: { message } }) => {
    const { id, result } = JSON.parse(message) as { id: number; result?: Evaluation };
    replies.get(id)?.(result);
  });

  session.connectToMainThread();
  try {
    const isComplete = await inTime<boolean>((answer) => session.post("NodeWorker.enable", { waitForDebuggerOnStart: false }, (error) => answer(!error)));
    return await work(isComplete ? attendees : []);
  } finally {
    session.disconnect();
  }
}

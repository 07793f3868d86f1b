import type { Trace } from "../trace/file.js";
import type { Listener } from "./listener.js";
import { Names } from "./names.js";
import { Player } from "./player.js";
import { Survey } from "./survey.js";

/** A recorded run that can be played any number of times, always at the same addresses. */
export class Execution {
  readonly survey: Survey;
  readonly names: Names;

  /** Reads the trace once. Throws `TraceError`. */
  constructor(readonly trace: Trace, nameFile: (file: string) => string = (file) => file) {
    this.survey = trace.read((events) => new Survey(events, trace.name));
    this.names = new Names(this.survey, nameFile);
  }

  play(listener: Listener): void {
    const player = new Player(this.survey, listener);
    this.trace.read((events) => {
      while (events.next()) player.play(events.event);
    });
  }
}

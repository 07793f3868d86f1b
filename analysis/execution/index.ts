import type { TraceEvent } from "../trace/event.js";
import type { Trace } from "../trace/file.js";
import type { Listener } from "./listener.js";
import { type Counts, countReceipts, countingLate } from "./messages.js";
import { Names } from "./names.js";
import { Player } from "./player.js";
import { Survey } from "./survey.js";

/** Takes the events as they were recorded. */
export interface Follower {
  apply(event: TraceEvent): void;
}

/** A recorded run that can be played any number of times, always at the same addresses. Its first reading throws `TraceError`. */
export class Execution {
  readonly names: Names;
  private known: Survey | undefined = undefined;

  constructor(readonly trace: Trace, nameFile: (file: string) => string = (file) => file) {
    this.names = new Names(() => this.survey, nameFile);
  }

  /** Reads the trace if nothing has yet. A follower in the first reading sees it only as far as its own event. */
  get survey(): Survey {
    if (this.known === undefined) this.follow(() => ({ apply: () => undefined }));
    return this.known!;
  }

  play(listener: Listener): void {
    const player = new Player(this.survey, listener);
    this.trace.read((events) => {
      while (events.next()) player.play(events.event);
    });
  }

  /** For work that needs no knowledge of the future, and so can share the survey's reading. */
  follow<Made extends Follower>(make: (survey: Survey, receipts: Counts) => Made): Made {
    return this.trace.read((events) => {
      const { event } = events;
      if (this.known !== undefined) {
        const follower = make(this.known, this.known.receipts);
        while (events.next()) follower.apply(event);
        return follower;
      }
      const survey = (this.known = new Survey(events.definitions, this.trace.name));
      const follower = make(survey, countingLate(() => this.trace.read(countReceipts)));
      while (events.next()) {
        survey.add(event);
        follower.apply(event);
      }
      survey.conclude(events.warning);
      return follower;
    });
  }
}

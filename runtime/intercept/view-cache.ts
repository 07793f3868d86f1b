// Remembers what is known of each view. A look-up in a WeakMap costs more than the check that follows it, and an entry
// costs more than making a view does, so the last few views are kept apart.
import { ownRegistry } from "../memory/own-registry.js";

/** A view that lives long is soon in the map, and most that do not never are. */
const ENTRY_EVERY = 31;

export class ViewCache<Known> {
  private readonly map = new WeakMap<object, Known>();
  private readonly inMap = this.map.get.bind(this.map);
  private readonly enter = this.map.set.bind(this.map);
  private view0: unknown = undefined;
  private view1: unknown = undefined;
  private view2: unknown = undefined;
  private view3: unknown = undefined;
  private known0: Known | undefined = undefined;
  private known1: Known | undefined = undefined;
  private known2: Known | undefined = undefined;
  private known3: Known | undefined = undefined;
  private turn = 0;
  private described = 0;
  private isHolding = false;
  /** Lets go of the last views after a collection, so that the next can free them. */
  private readonly collections = ownRegistry<undefined>(() => {
    this.view0 = this.view1 = this.view2 = this.view3 = this.known0 = this.known1 = this.known2 = this.known3 = undefined;
    this.isHolding = false;
  });

  constructor(private readonly describe: (view: ArrayBufferView) => Known | undefined) {}

  get(view: ArrayBufferView): Known | undefined {
    return view === this.view0 ? this.known0 : view === this.view1 ? this.known1 : view === this.view2 ? this.known2 : view === this.view3 ? this.known3 : this.find(view);
  }

  private find(view: ArrayBufferView): Known | undefined {
    let known = this.inMap(view);
    if (known === undefined) {
      known = this.describe(view);
      if (known !== undefined && this.described++ % ENTRY_EVERY === 0) this.enter(view, known);
    }
    if (!this.isHolding) this.collections.register({}, undefined);
    this.isHolding = true;
    switch ((this.turn = (this.turn + 1) & 3)) {
      case 0:
        this.view0 = view;
        return (this.known0 = known);
      case 1:
        this.view1 = view;
        return (this.known1 = known);
      case 2:
        this.view2 = view;
        return (this.known2 = known);
      default:
        this.view3 = view;
        return (this.known3 = known);
    }
  }
}

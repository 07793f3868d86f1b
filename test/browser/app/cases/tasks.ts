// Cases for the `async` option.
const sleep = (ms: number, value = 0): Promise<number> => new Promise((resolve) => setTimeout(resolve, ms, value));

export async function addsUp(racy: boolean): Promise<number> {
  let total = 0;
  await Promise.all([1, 2].map(async (amount) => {
    if (racy) return void (total += await sleep(amount, amount));
    const measured = await sleep(amount, amount);
    total += measured;
  }));
  return total;
}

export async function borrows(racy: boolean): Promise<number> {
  const pool = { lent: 0 };
  await Promise.all([1, 2].map(async (ms) => {
    if (pool.lent >= 1) return;
    if (racy) await sleep(ms);
    pool.lent++;
  }));
  return pool.lent;
}

export async function waitsForWrites(): Promise<string> {
  const job = { state: "new", locked: false, waiting: [] as (() => void)[] };
  async function prepare(): Promise<void> {
    if (job.locked) await new Promise<void>((resolve) => job.waiting.push(resolve));
    job.locked = true;
    await sleep(1);
    job.state = "prepared";
    job.locked = false;
    job.waiting.shift()?.();
  }
  if (job.state !== "new") return "";
  await Promise.all([prepare(), prepare(), sleep(20)]);
  return (job.state = "done");
}

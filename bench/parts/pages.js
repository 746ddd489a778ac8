// Each page on each server, in interleaved rounds.
import { median, sendLoad } from '../lib/load.js';
import { checkAnswers, pages, removeCreated, visitorsOf } from '../lib/pages.js';
import { printTable, printTarget, short, whole } from '../lib/report.js';
import { programs, signIn, startServer } from '../lib/server.js';

const WARM_UP = 3;

export async function measurePages(bench) {
  for (const engine of bench.engines) {
    const results = new Map();
    for (const rows of bench.sizes) {
      const database = await bench.database(engine, rows);
      const servers = [];
      try {
        for (const name of Object.keys(programs)) servers.push(await startServer(name, bench.root, database));
        results.set(rows, await compare(bench, servers, database));
      } finally {
        await Promise.all(servers.map((server) => server.stop()));
      }
    }
    if (engine === 'sqlite' && results.has(10_000)) printTargets(results);
  }
}

async function compare({ rounds, seconds }, servers, database) {
  const cases = [];
  for (const cookie of ['', await signIn(servers[0])]) {
    await checkAnswers(servers, database, cookie);
    const visitors = await visitorsOf(servers, cookie);
    for (const name of Object.keys(pages))
      cases.push({ name, isSignedIn: cookie !== '', visitors, runs: servers.map(() => []) });
  }
  // Round 0 warms up, and is not counted.
  for (let round = 0; round <= rounds; round++) {
    for (const { name, isSignedIn, visitors, runs } of cases) {
      // A search of a very large table takes seconds, so it gets one connection.
      const isSlow = name === 'search' && database.rows > 10_000;
      if (round === 0 && (isSignedIn || isSlow)) continue;
      for (const turn of servers.keys()) {
        const index = (turn + round) % servers.length;
        const { cookie, token } = visitors[index];
        const length = isSlow
          ? { amount: 1, connections: 1 }
          : { seconds: round === 0 ? WARM_UP * seconds : seconds };
        const run = await sendLoad(servers[index], () => pages[name]({ rows: database.rows, token }), {
          cookie,
          ...length,
        });
        if (round > 0) runs[index].push(run);
        if (name === 'create') await removeCreated(database);
      }
    }
  }

  const middle = (runs, figure) => median(runs.map((run) => run[figure]));
  const memory = servers.map((server) => server.megabytes());
  printTable(
    `${database.engine}, ${whole(database.rows)} rows: requests a second (p99 in ms)`,
    ['Page', ...servers.map(({ name }) => name)],
    [
      ...cases.map(({ name, isSignedIn, runs }) => [
        name + (isSignedIn ? ', signed in' : ''),
        ...runs.map((own) => `${short(middle(own, 'rate'))} (${short(middle(own, 'p99'))})`),
      ]),
      ['memory, MB', ...memory.map(whole)],
    ],
  );
  const visits = cases.filter(({ isSignedIn }) => !isSignedIn);
  return {
    memory,
    ...Object.fromEntries(visits.map(({ name, runs }) => [name, runs.map((own) => middle(own, 'rate'))])),
  };
}

function printTargets(results) {
  const small = results.get(10_000);
  const overNest = (name) => small[name][0] / small[name][1];
  console.log();
  printTarget('list, over Nest', overNest('list'), { least: 4 });
  printTarget('list, over the ceiling', small.list[0] / small.list[2], { least: 1 / 3 });
  printTarget('details, over Nest', overNest('details'), { least: 2 });
  printTarget('edit form, over Nest', overNest('edit'), { least: 2 });
  printTarget('create, over Nest', overNest('create'), { least: 1 });
  printTarget('memory, over Nest', overNest('memory'), { most: 1.25 });
  if (results.has(100_000))
    printTarget('list at 100,000 rows, over 10,000', results.get(100_000).list[0] / small.list[0], {
      least: 0.7,
    });
}

import autocannon from 'autocannon';
import { FORM } from './pages.js';

/** A request that takes longer is sent alone, since eight at once would outlast a round. */
const SLOW_MS = 40;
/** GETs are built beforehand, to keep the load generator ahead of the server. */
const PREPARED = 200;
/** By then V8 has optimised a page's code. */
const WARM_REQUESTS = 8000;

/** Sends `page()` over keep-alive connections, for `seconds` or `amount` times. Any wrong status fails the run. */
export async function sendLoad(server, page, { cookie, seconds, amount, connections = 8 }) {
  const request = () => ({ headers: { cookie, ...FORM }, ...page() });
  const latencies = [];
  const run = autocannon({
    url: server.url,
    connections,
    timeout: 120,
    sampleInt: 50,
    ...(amount ? { amount } : { duration: seconds }),
    requests: page().body
      ? [{ setupRequest: (defaults) => ({ ...defaults, ...request() }) }]
      : Array.from({ length: PREPARED }, request),
  });
  let [started, ended, cpuAtStart] = [];
  run.on('response', (_client, _status, _bytes, milliseconds) => {
    latencies.push(milliseconds);
    ended = performance.now();
    started ??= ended - milliseconds;
    cpuAtStart ??= server.cpuMilliseconds();
  });
  const { errors, statusCodeStats } = await run;
  const busy = (server.cpuMilliseconds() - cpuAtStart) / (ended - started);
  const statuses = Object.keys(statusCodeStats);
  if (errors > 0 || statuses.join() !== String(page().status ?? 200))
    throw new Error(`${server.name} ${page().path}: ${errors} errors, statuses ${statuses}`);
  latencies.sort((a, b) => a - b);
  return {
    rate: (latencies.length * 1000) / (ended - started),
    p50: median(latencies),
    p99: latencies[Math.ceil(latencies.length * 0.99) - 1],
    busy,
  };
}

/** Warms the server up for a page, for at most `warmSeconds`, and gives the options for one round of about `seconds`. */
export async function warmUp(server, page, { cookie, seconds, warmSeconds }) {
  const { p50 } = await sendLoad(server, page, { cookie, amount: 3, connections: 1 });
  if (p50 > SLOW_MS) return { cookie, amount: Math.ceil((seconds * 1000) / p50), connections: 1 };
  for (let second = 0, sent = 0; second < warmSeconds && sent < WARM_REQUESTS; second++)
    sent += (await sendLoad(server, page, { cookie, seconds: 1 })).rate;
  return { cookie, seconds };
}

export function median(values) {
  return values.toSorted((a, b) => a - b)[Math.floor(values.length / 2)];
}

import autocannon from 'autocannon';
import { FORM } from './pages.js';

/** Sends `page()` over keep-alive connections, for `seconds` or `amount` times. Any wrong status fails the run. */
export async function sendLoad(server, page, { cookie, seconds, amount, connections = 8 }) {
  const latencies = [];
  const run = autocannon({
    url: server.url,
    connections,
    timeout: 120,
    sampleInt: 50,
    ...(amount ? { amount } : { duration: seconds }),
    requests: [{ setupRequest: (request) => ({ ...request, headers: { cookie, ...FORM }, ...page() }) }],
  });
  const started = performance.now();
  let ended = started;
  run.on('response', (_client, _status, _bytes, milliseconds) => {
    latencies.push(milliseconds);
    ended = performance.now();
  });
  const { errors, statusCodeStats } = await run;
  const wanted = String(page().status ?? 200);
  if (
    errors > 0 ||
    latencies.length === 0 ||
    Object.keys(statusCodeStats).some((status) => status !== wanted)
  ) {
    throw new Error(
      `${server.name} ${page().path}: ${errors} errors, statuses ${JSON.stringify(statusCodeStats)}`,
    );
  }
  latencies.sort((a, b) => a - b);
  return {
    rate: (latencies.length * 1000) / (ended - started),
    p50: median(latencies),
    p99: latencies[Math.ceil(latencies.length * 0.99) - 1],
  };
}

export function median(values) {
  return values.toSorted((a, b) => a - b)[Math.floor(values.length / 2)];
}

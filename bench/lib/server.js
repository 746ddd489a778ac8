import { spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { closeSync, openSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { load } from 'cheerio';
import { account, checkout } from './app.js';

export const programs = {
  purlin: ['dist/src/main.js'],
  nest: ['hand-written/dist/main.js'],
  ceiling: [join(checkout, 'bench/ceiling/server.js')],
};

export const canPin = spawnSync('taskset', ['-c', '1', 'true']).status === 0;

/** Starts one of `programs` in production mode, on the second core. Its log goes to a file, as it would in service. */
export async function startServer(name, root, database, flags = [], variables = {}) {
  const logPath = join(root, `${name}.log`);
  const readLog = () => readFileSync(logPath, 'utf8');
  const log = openSync(logPath, 'w');
  const [command, ...args] = [
    ...(canPin ? ['taskset', '-c', '1'] : []),
    process.execPath,
    ...flags,
    ...programs[name],
  ];
  const env = { ...process.env, NODE_ENV: 'production', PORT: '0', DATABASE_URL: database.url, ...variables };
  const child = spawn(command, args, { cwd: root, env, stdio: ['ignore', log, log] });
  const closed = once(child, 'close');
  closeSync(log);
  child.on('exit', (status) => {
    if (!child.killed) console.error(`${name} ended with ${status}:\n${readLog().slice(-2000)}`);
  });

  let url;
  while (!(url = /Listening on (http:[\d./:]+)/.exec(readLog())?.[1])) {
    if (child.exitCode !== null) throw new Error(`${name} did not start.`);
    await sleep(100);
  }
  return {
    name,
    url,
    pid: child.pid,
    readLog,
    megabytes: () =>
      Number(spawnSync('ps', ['-o', 'rss=', '-p', String(child.pid)], { encoding: 'utf8' }).stdout) / 1024,
    cpuMilliseconds: () => cpuMillisecondsOf(child.pid),
    stop: () => (child.kill(), closed),
  };
}

/** Linux tells it in hundredths of a second. Elsewhere it is not known. */
function cpuMillisecondsOf(pid) {
  if (process.platform !== 'linux') return NaN;
  const [user, system] = readFileSync(`/proc/${pid}/stat`, 'utf8').split(') ')[1].split(' ').slice(11);
  return (Number(user) + Number(system)) * 10;
}

/** Opens a page as a browser with these cookies would, and gives all its cookies then, and the page's token. */
export async function visit(url, cookie = '') {
  // A connection that is kept may be closed by the server just as it is used again.
  const response = await fetch(url, { headers: { cookie, connection: 'close' } });
  const html = await response.text();
  if (!response.ok) throw new Error(`${url} answered ${response.status}:\n${html}`);
  const token = /name="_csrf"/.test(html) ? load(html)('[name=_csrf]').val() : undefined;
  return { html, token, cookie: [cookie, ...cookiesOf(response)].filter(Boolean).join('; ') };
}

/** Through Purlin's own form. The other servers look the same cookie up in the same table. */
export async function signIn(purlin) {
  const { token, cookie } = await visit(`${purlin.url}/account/login`);
  const body = new URLSearchParams({ ...account, _csrf: token });
  const response = await fetch(`${purlin.url}/account/login`, {
    method: 'POST',
    headers: { cookie, connection: 'close' },
    body,
    redirect: 'manual',
  });
  const signedIn = cookiesOf(response).find((each) => each.startsWith('purlin.sign-in='));
  if (!signedIn) throw new Error(`Signing in answered ${response.status}.`);
  return signedIn;
}

function cookiesOf(response) {
  return response.headers.getSetCookie().map((header) => header.split(';')[0]);
}

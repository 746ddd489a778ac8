import { t } from '../support/translate.js';
import { humanize } from '../support/words.js';
import { isBuiltIn } from './job.js';
import { currentTenants, NO_OWNER } from './job-actor.js';
import type { JobQueue } from './job-queue.js';
import type { JobState } from './job-table.js';
import { isStalled } from './stall.js';

export const GROUPS = ['failed', 'running', 'waiting', 'done', 'cancelled'] as const;

type Group = (typeof GROUPS)[number];

/** A payload is never among these: it may hold what an administrator has no right to read. */
export interface ListedJob {
  id: string;
  label: string;
  userName?: string;
  /** When a waiting job is due, or when any other ended. A running one has none. */
  at?: Date;
  /** Those that have failed. */
  attempts: number;
  error?: { message: string; trace: string };
  canRetry: boolean;
  canCancel: boolean;
}

export interface ListedSchedule {
  name: string;
  label: string;
  cron: string;
  nextAt: Date;
  lastAt?: Date;
  lastState?: Group;
}

export interface JobOverview {
  /** The one that was asked for. */
  state?: Group;
  counts: Record<Group, number>;
  groups: { state: Group; jobs: ListedJob[]; page: number; hasMore: boolean }[];
  schedules: ListedSchedule[];
  isStalled: boolean;
}

interface Row {
  id: string;
  name: string;
  state: JobState;
  due_at: number | string;
  attempts: number | string;
  user_name: string | null;
  error: string | null;
  has_actor: number;
}

const OPEN: Group[] = ['failed', 'running', 'waiting'];
const FIRST_FEW = 10;
const PAGE_SIZE = 50;

export async function overviewOf(
  queue: JobQueue,
  state: Group | undefined,
  page: number,
): Promise<JobOverview> {
  const tenants = currentTenants();
  const counts = await countsOf(queue, tenants);
  const size = state ? PAGE_SIZE : FIRST_FEW;
  const groups: JobOverview['groups'] = [];
  for (const group of state ? [state] : OPEN) {
    const shown = state ? Math.max(1, Math.min(Math.trunc(page), Math.ceil(counts[group] / size))) : 1;
    const rows = await queue.table.rows<Row>(
      `SELECT id, name, state, due_at, attempts, user_name, error, CASE WHEN actor = '' THEN 0 ELSE 1 END AS has_actor
       FROM purlin_jobs WHERE state IN (:...states)${tenants ? ' AND tenants = :tenants' : ''}
       ORDER BY ${orderOf(group)} LIMIT ${size} OFFSET ${(shown - 1) * size}`,
      { states: group === 'waiting' ? ['waiting', 'queued'] : [group], tenants },
    );
    groups.push({ state: group, jobs: rows.map(listed), page: shown, hasMore: counts[group] > shown * size });
  }
  const hasSchedules = !state && (tenants ?? NO_OWNER.tenants) === NO_OWNER.tenants;
  const schedules = hasSchedules ? await schedulesOf(queue) : [];
  return { state, counts, groups, schedules, isStalled: await isStalled(queue) };
}

async function countsOf(queue: JobQueue, tenants: string | undefined): Promise<JobOverview['counts']> {
  const rows = await queue.table.rows<{ state: JobState; total: number | string }>(
    `SELECT state, COUNT(*) AS total FROM purlin_jobs${tenants ? ' WHERE tenants = :tenants' : ''} GROUP BY state`,
    { tenants },
  );
  const counts = { failed: 0, running: 0, waiting: 0, done: 0, cancelled: 0 };
  for (const { state, total } of rows) counts[groupOf(state)] += Number(total);
  return counts;
}

async function schedulesOf(queue: JobQueue): Promise<ListedSchedule[]> {
  const { schedules } = await queue.machinery();
  return ((await schedules?.list()) ?? []).map(({ lastState, ...schedule }) => ({
    ...schedule,
    label: labelOf(schedule.name),
    lastState: lastState && groupOf(lastState),
  }));
}

function listed({ id, name, state, error, ...row }: Row): ListedJob {
  const dueAt = Number(row.due_at);
  const hasEnded = state === 'failed' || state === 'cancelled';
  return {
    id,
    label: labelOf(name),
    userName: row.user_name ?? undefined,
    at: state === 'running' ? undefined : new Date(dueAt),
    attempts: Number(row.attempts),
    error:
      error === null ? undefined : { message: error.split('\n')[0].replace(/^\w*Error: /, ''), trace: error },
    canRetry: hasEnded ? Number(row.has_actor) === 1 : state === 'waiting' && dueAt > Date.now(),
    canCancel: state !== 'done' && state !== 'cancelled',
  };
}

function orderOf(group: Group): string {
  if (group === 'running') return 'id';
  return group === 'waiting' ? 'due_at, id' : 'due_at DESC, id DESC';
}

function groupOf(state: JobState): Group {
  return state === 'queued' ? 'waiting' : state;
}

function labelOf(name: string): string {
  return t(humanize(isBuiltIn(name) ? name.slice(name.indexOf('/') + 1) : name));
}

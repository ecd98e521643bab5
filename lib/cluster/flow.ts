// A run as BullMQ jobs: one that plans, and then a flow of one for each chunk under one that merges.
import { randomUUID } from 'node:crypto';
import { setTimeout as pause } from 'node:timers/promises';

import type { Job } from 'bullmq';

import type { ReadOptions } from '../io/base/given.js';
import { type Link, openLink } from './redis.js';
import type { Commission, Share } from './steps.js';
import { ClusterError, failureFrom, type Wire } from './wire.js';

/** The data of each kind of job. That of a chunk names its parent, which has the order. */
export interface JobData {
  plan: Commission;
  map: { parent: string; share: Share };
  merge: { order: Commission; count: number };
}

export const childId = (parent: string, position: number): string => `${parent}-${position}`;

/** Asking is proof against a missed event, and shows at once when Redis is gone. */
const LONGEST_PAUSE_MS = 100;
const RETRIES = 6;
const REMOVAL_TRIES = 10;

/** The job's result. `look` is called meanwhile, and may throw. */
async function resultOf(
  { queue }: Link,
  job: Job,
  signal: AbortSignal | undefined,
  look?: () => Promise<void>,
): Promise<unknown> {
  for (let wait = 2; ; wait = Math.min(2 * wait, LONGEST_PAUSE_MS)) {
    await pause(wait);
    signal?.throwIfAborted();
    const state = await job.getState();
    await look?.();
    if (state !== 'completed' && state !== 'failed' && state !== 'unknown') continue;
    const ended = await queue.getJob(job.id as string);
    if (!ended) throw new ClusterError('run: its job was removed from Redis');
    if (state === 'completed') return ended.returnvalue;
    if (state === 'failed') throw failureFrom(ended.failedReason);
  }
}

/** A job that a worker holds cannot be removed, so those get a moment to end. */
async function discard({ connection }: Link, job: Job): Promise<void> {
  for (let turn = 0; turn < REMOVAL_TRIES && connection.status === 'ready'; turn++) {
    try {
      await job.removeUnprocessedChildren();
      return await job.remove();
    } catch {
      await pause(LONGEST_PAUSE_MS);
    }
  }
}

export async function runOnWorkers(
  order: Commission,
  address: unknown,
  queueName: string,
  { signal, onProgress }: ReadOptions,
): Promise<Wire> {
  const link = await openLink('run', address, queueName, RETRIES);
  const producer = new link.bullmq.FlowProducer({ connection: link.connection }).on(
    'error',
    () => undefined,
  );
  const jobs: Job[] = [];
  try {
    jobs.push(await link.queue.add('plan', order));
    const shares = (await resultOf(link, jobs[0], signal)) as Share[];
    const [parent, total] = [randomUUID(), shares.length];
    const { job } = await producer.add({
      name: 'merge',
      queueName,
      data: { order, count: total } satisfies JobData['merge'],
      opts: { jobId: parent },
      // A failure is then noted on the parent at once, with its reason.
      children: shares.map((share, position) => ({
        name: 'map',
        queueName,
        data: { parent, share } satisfies JobData['map'],
        opts: { jobId: childId(parent, position), ignoreDependencyOnFailure: true },
      })),
    });
    jobs.push(job);
    let reported = 0;
    return (await resultOf(link, job, signal, async () => {
      const { processed = 0, ignored } = await job.getDependenciesCount({
        processed: true,
        ignored: true,
      });
      if (ignored) throw failureFrom(Object.values(await job.getIgnoredChildrenFailures())[0]);
      if (processed > reported) onProgress?.({ done: (reported = processed), total });
    })) as Wire;
  } catch (error) {
    throw signal?.aborted ? error : link.explain(error);
  } finally {
    for (const job of jobs) await discard(link, job);
    await producer.close();
    await link.close();
  }
}

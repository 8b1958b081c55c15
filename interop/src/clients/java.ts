import { randomUUID } from 'node:crypto';
import type { OpenClient, Shown } from './client.js';

/** Our `ClientSession`, which gives a tool's result either in its run or in a fork. */
export const javaClient =
  (results: 'result' | 'fork' = 'result'): OpenClient =>
  async ({ driver, ...place }, clientId) => {
    const client = randomUUID();
    const call = <T = void>(op: string, args: object = {}) => driver.call<T>(op, { ...args, client });
    await call('open', { ...place, clientId });
    return {
      show: () => call<Shown>('show'),
      send: (message) => call('send', { message }),
      edit: (index, message) => call('edit', { index, message }),
      regenerate: (index) => call('regenerate', { index }),
      stop: () => call('stop'),
      giveResult: (index, { toolCallId }, output) => call(results, { index, toolCallId, output }),
      giveError: (index, { toolCallId }, errorText) => call('fail', { index, toolCallId, errorText }),
      approve: (index, { toolCallId }) => call('approve', { index, toolCallId }),
      deny: (index, { toolCallId }, reason) => call('deny', { index, toolCallId, reason }),
      close: () => call('close'),
    };
  };

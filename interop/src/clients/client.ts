import type { UIMessage } from 'ai';
import type { Driver } from '../support/driver.js';
import type { Call } from '../support/messages.js';

/** A conversation, and the services behind it. */
export interface Place {
  ably: string;
  agent: string;
  channel: string;
  driver: Driver;
}

/** What a client shows: its messages, and the status of each of their runs. */
export interface Shown {
  messages: UIMessage[];
  runs: string[];
}

/** What a user can do, whichever SDK is underneath. An index counts visible messages from 0. */
export interface Client {
  show(): Promise<Shown>;
  send(message: UIMessage): Promise<void>;
  edit(index: number, message: UIMessage): Promise<void>;
  regenerate(index: number): Promise<void>;
  stop(): Promise<void>;
  giveResult(index: number, call: Call, output: unknown): Promise<void>;
  giveError(index: number, call: Call, errorText: string): Promise<void>;
  approve(index: number, call: Call): Promise<void>;
  deny(index: number, call: Call, reason: string): Promise<void>;
  close(): Promise<void>;
}

/** Opens a client that is attached and has loaded all of history. */
export type OpenClient = (place: Place, clientId: string) => Promise<Client>;

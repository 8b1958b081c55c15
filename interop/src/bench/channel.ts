import { setTimeout as sleep } from 'node:timers/promises';
import type * as Ably from 'ably';

type Listener = (message: Ably.InboundMessage) => void;

/** One conversation in memory, with the few calls of Ably's channel that the SDK makes. */
export class MemoryChannel {
  readonly name = 'ai:benchmark';
  readonly state = 'attached';
  readonly #listeners = new Set<Listener>();
  readonly #newestFirst: Ably.InboundMessage[];
  readonly #roundTripMs: number;
  #lastSerial = 0;
  /** Called with each message that is written. */
  onWrite: (message: Ably.Message) => void = () => {};

  constructor(history: Ably.InboundMessage[] = [], roundTripMs = 0) {
    this.#newestFirst = history.toReversed();
    this.#roundTripMs = roundTripMs;
  }

  client(clientId: string): Ably.Realtime {
    return { auth: { clientId }, options: {}, channels: { get: () => this } } as unknown as Ably.Realtime;
  }

  deliver(message: Ably.InboundMessage): void {
    for (const listener of this.#listeners) listener(message);
  }

  on(): void {}
  off(): void {}
  attach = (): Promise<void> => Promise.resolve();
  detach = (): Promise<void> => Promise.resolve();
  subscribe = (listener: Listener) => Promise.resolve(this.#listeners.add(listener));
  unsubscribe = (listener: Listener) => this.#listeners.delete(listener);

  history({ limit }: { limit: number }, from = 0): Promise<unknown> {
    return Promise.resolve({
      items: this.#newestFirst.slice(from, from + limit),
      hasNext: () => from + limit < this.#newestFirst.length,
      next: () => this.history({ limit }, from + limit),
    });
  }

  async publish(batch: Ably.Message | Ably.Message[]) {
    return { serials: await this.#write('message.create', [batch].flat()) };
  }

  async appendMessage(message: Ably.Message) {
    return { versionSerial: (await this.#write('message.append', [message]))[0] };
  }

  async #write(action: string, messages: Ably.Message[]): Promise<string[]> {
    const deliveries = messages.map((message) => {
      this.onWrite(message);
      const serial = String(++this.#lastSerial).padStart(10, '0');
      return { serial, clientId: 'user', timestamp: Date.now(), ...message, action, version: { serial } } as Ably.InboundMessage;
    });
    if (this.#roundTripMs > 0) await sleep(this.#roundTripMs);
    for (const delivery of deliveries) this.deliver(delivery);
    return deliveries.map(({ version }) => version.serial ?? '');
  }
}

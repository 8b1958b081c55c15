import type { UIMessageChunk as Chunk } from 'ai';
import type { Input, Write } from './coding.js';
import { plain, type Part } from './messages.js';

const WORDS = ['', ' ', 'plain', 'é', '東京', '🗼', '"', '\\', '\n', '\u0000', '{', 'null', '42', '<b>'];
const URL = 'https://example.com/a?b=c';

/** Makes the writes of one run from a seed, using only what the JavaScript SDK can encode. */
export class RandomTraffic {
  #state: number;
  #ids = 0;
  /** What clients will answer, and what the agent will add, once the current reply has ended. */
  #answers: Input[] = [];
  #lateOutputs: Chunk[] = [];

  constructor(seed: number) {
    this.#state = Math.imul(seed, 0x9e3779b1);
  }

  writes(): Write[] {
    const writes: Write[] = [{ messageId: this.#id(), input: this.#question() }];
    this.#times(1, 3, () => {
      const messageId = this.#id();
      writes.push({ messageId, chunks: this.#reply() });
      writes.push(...this.#answers.splice(0).map((input) => ({ messageId, input })));
    });
    // A last reply that is cut short.
    const cut = this.#maybe(() => this.#reply());
    if (cut) writes.push({ messageId: this.#id(), chunks: cut.slice(0, 1 + this.#below(cut.length)) });
    return plain(writes);
  }

  #question(): Input {
    const parts = this.#times(1, 3, () =>
      this.#oneOf<Part>(
        () => ({ type: 'text', text: this.#text() }),
        () => ({ type: 'file', url: URL, mediaType: 'image/png', filename: this.#maybe(() => this.#text()) }),
        () => ({ type: 'data-form', id: this.#maybe(() => this.#id()), data: this.#object() }),
      ),
    );
    return { kind: 'user-message', message: { id: this.#id(), role: 'user', parts, metadata: this.#metadata() } };
  }

  #reply(): Chunk[] {
    return [
      { type: 'start', messageId: this.#maybe(() => this.#id()), messageMetadata: this.#metadata() },
      ...this.#lateOutputs.splice(0),
      ...this.#times(1, 3, () => this.#step()).flat(),
      this.#oneOf<Chunk>(
        () => ({
          type: 'finish',
          finishReason: this.#pick(['stop', 'length', 'content-filter', 'tool-calls', 'error', 'other', undefined] as const),
          messageMetadata: this.#metadata(),
        }),
        () => ({ type: 'error', errorText: this.#text() }),
        () => ({ type: 'abort', reason: this.#maybe(() => 'stopped') }),
      ),
    ];
  }

  /** Interleaves several parts, and sometimes leaves the step's start for readers to invent. */
  #step(): Chunk[] {
    const strands = this.#times(0, 4, () =>
      this.#oneOf(() => this.#prose('text'), () => this.#prose('reasoning'), () => this.#call(), () => [this.#content()]),
    );
    const chunks: Chunk[] = this.#below(5) === 0 ? [] : [{ type: 'start-step' }];
    while (strands.length > 0) {
      const index = this.#below(strands.length);
      const next = strands[index]?.shift();
      if (next) chunks.push(next);
      else strands.splice(index, 1);
    }
    return [...chunks, { type: 'finish-step' }];
  }

  #prose(kind: 'text' | 'reasoning'): Chunk[] {
    const id = this.#id();
    return [
      { type: `${kind}-start`, id, providerMetadata: this.#metadata() },
      ...this.#times(0, 5, (): Chunk => ({ type: `${kind}-delta`, id, delta: this.#text() })),
      { type: `${kind}-end`, id, providerMetadata: this.#metadata() },
    ];
  }

  #call(): Chunk[] {
    const toolCallId = this.#id();
    const input = this.#object();
    const call = {
      toolCallId,
      toolName: this.#pick(['weather', 'get-time', 'data-x']),
      dynamic: this.#flag(),
      title: this.#maybe(() => 'Title'),
      providerExecuted: this.#flag(),
      providerMetadata: this.#metadata(),
    };
    const pieces = JSON.stringify(input).match(/.{1,5}/gsu) ?? [];
    const stream = this.#maybe((): Chunk[] => [
      { type: 'tool-input-start', ...call },
      ...pieces.map((inputTextDelta): Chunk => ({ type: 'tool-input-delta', toolCallId, inputTextDelta })),
    ]);
    const ending: Chunk[] =
      this.#below(6) === 0
        ? [{ type: 'tool-input-error', ...call, input, errorText: this.#text() }]
        : [{ type: 'tool-input-available', ...call, input }, ...this.#outcome(toolCallId, call.providerExecuted)];
    return [...(stream ?? []), ...ending];
  }

  #outcome(toolCallId: string, providerExecuted: boolean | undefined): Chunk[] {
    const output = (preliminary?: boolean): Chunk => ({ type: 'tool-output-available', toolCallId, output: this.#value(2), preliminary });
    const request: Chunk = { type: 'tool-approval-request', toolCallId, approvalId: this.#id() };
    const answer = (input: Input): Chunk[] => {
      if (!providerExecuted) this.#answers.push(input);
      return [];
    };
    return this.#oneOf<Chunk[]>(
      () => [],
      () => [output(true), output(this.#flag())],
      () => [{ type: 'tool-output-error', toolCallId, errorText: this.#text() }],
      () => [request, { type: 'tool-output-denied', toolCallId }],
      () => answer({ kind: 'tool-result', toolCallId, output: this.#value(2) }),
      () => answer({ kind: 'tool-result-error', toolCallId, message: this.#text() }),
      () => {
        const approved = this.#below(2) === 0;
        this.#answers.push({ kind: 'tool-approval-response', toolCallId, approved, reason: this.#maybe(() => 'why') });
        if (approved) this.#lateOutputs.push(output());
        return [request];
      },
    );
  }

  #content(): Chunk {
    const providerMetadata = this.#metadata();
    const sourceId = this.#id();
    return this.#oneOf<Chunk>(
      () => ({ type: 'file', url: URL, mediaType: 'image/png', providerMetadata }),
      () => ({ type: 'source-url', sourceId, url: URL, title: this.#maybe(() => this.#text()), providerMetadata }),
      () => ({ type: 'source-document', sourceId, mediaType: 'text/csv', title: this.#text(), filename: this.#maybe(() => 'a.csv') }),
      () => ({ type: 'message-metadata', messageMetadata: this.#value(2) }),
      () => ({
        type: `data-${this.#pick(['a', 'b'])}`,
        id: this.#pick(['x', 'y', undefined]),
        data: this.#oneOf<unknown>(() => this.#text(), () => this.#object(), () => [this.#value(1)]),
        transient: this.#flag(),
      }),
    );
  }

  #metadata() {
    return this.#maybe(() => ({ provider: { note: this.#text() } }));
  }

  #object(depth = 2): Record<string, unknown> {
    return Object.fromEntries(this.#times(0, 3, () => [this.#text(), this.#value(depth - 1)]));
  }

  #value(depth: number): unknown {
    const scalar = () => this.#pick([null, true, 0, -7, 0.1, 2 ** 53 - 1, 1e21, 1.5e-9, this.#text()]);
    return depth === 0 ? scalar() : this.#oneOf<unknown>(scalar, () => this.#object(depth), () => this.#times(0, 2, scalar));
  }

  #text(): string {
    return this.#times(1, 3, () => this.#pick(WORDS)).join('');
  }

  #id(): string {
    return `id${this.#ids++}`;
  }

  #flag(): boolean | undefined {
    return this.#pick([undefined, undefined, true, false]);
  }

  #maybe<T>(make: () => T): T | undefined {
    return this.#below(2) === 0 ? make() : undefined;
  }

  #times<T>(least: number, most: number, make: () => T): T[] {
    return Array.from({ length: least + this.#below(most - least + 1) }, make);
  }

  #oneOf<T>(...makers: (() => T)[]): T {
    return this.#pick(makers)();
  }

  #pick<T>(choices: readonly T[]): T {
    return choices[this.#below(choices.length)] as T;
  }

  /** A linear congruential generator, of which only the high bits are used. */
  #below(bound: number): number {
    this.#state = (Math.imul(this.#state, 1664525) + 1013904223) >>> 0;
    return Math.floor((this.#state / 2 ** 32) * bound);
  }
}

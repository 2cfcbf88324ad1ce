import { setTimeout as sleep } from 'node:timers/promises';
import type { ChalkInstance } from 'chalk';
import type { Options } from '../app/options/options.ts';
import { LOG_LEVELS } from '../app/options/table.ts';
import type { JsonObject } from '../base/json.ts';
import type { Source } from '../base/source.ts';
import type { Answered, Observer } from '../core/exchange/exchange.ts';
import type { Log } from '../core/pipeline/log.ts';
import { jsonFormat, type LogFormat, type MessageLevel, prettyFormat } from './log-formats.ts';
import { Output } from './output.ts';
import { dieOfSignal, stopSignalled } from './signals.ts';

const DRAIN_AFTER_SIGNAL_MS = 1500;

/** The log of the CLI. Warnings and errors go to stderr, except in JSON, where one stream is easier to collect. */
export class Terminal implements Log {
  readonly exchange: Observer | undefined;
  readonly out = new Output(process.stdout);
  readonly #errors = new Output(process.stderr);
  readonly #format: LogFormat;
  readonly #isJson: boolean;
  readonly #level: number;

  constructor({ verboseLevel, logFormat }: Pick<Options, 'verboseLevel' | 'logFormat'>) {
    this.#level = LOG_LEVELS.indexOf(verboseLevel);
    this.#isJson = logFormat === 'json';
    this.#format = this.#isJson ? jsonFormat() : prettyFormat();
    this.exchange = this.shows('error') ? (exchange) => this.logExchange(exchange) : undefined;
  }

  shows(level: (typeof LOG_LEVELS)[number]): boolean {
    return LOG_LEVELS.indexOf(level) >= this.#level;
  }

  info(message: string): void {
    this.#say('info', message);
  }

  warn(message: string, source?: Source): void {
    this.#say('warn', message, source);
  }

  error(message: string): void {
    this.#say('error', message);
  }

  /** Prints something that has a layout for people and fields for programs. */
  present(lines: (colour: ChalkInstance) => string[], fields: JsonObject): void {
    this.out.write(
      this.#isJson
        ? JSON.stringify({ time: new Date(), level: 'info', ...fields })
        : lines(this.out.colour).join('\n'),
    );
  }

  /** For a server on Windows, and for one that shares its pipes with other processes. */
  async neverBlock(): Promise<void> {
    await this.drain();
    for (const output of [this.out, this.#errors]) output.neverBlock();
  }

  /** Waits for a slow reader, but after a signal only briefly. */
  async drain(): Promise<void> {
    const drained = Promise.all([this.out.drain(), this.#errors.drain()]);
    await Promise.race([drained, stopSignalled.then(() => sleep(DRAIN_AFTER_SIGNAL_MS))]);
    if (this.out.isStuck || this.#errors.isStuck) dieOfSignal();
  }

  #say(level: MessageLevel, message: string, source?: Source): void {
    if (!this.shows(level)) return;
    const output = level === 'info' || this.#isJson ? this.out : this.#errors;
    this.out.flush();
    output.write(this.#format.message(level, message, source, output.colour));
  }

  /** `progress` stands in front of the line, in place of the time. */
  logExchange(exchange: Answered, progress?: string): void {
    const { problem, newViolations: news } = exchange;
    const isFailure =
      (problem?.status ?? 0) >= 500 || news.some(({ severity }) => severity === 'error');
    if (!this.shows(isFailure ? 'error' : news.length > 0 ? 'warn' : 'info')) return;
    this.out.queue(
      this.#format.exchange(
        exchange,
        { violations: news, showsHeaders: this.shows('debug'), progress },
        this.out.colour,
      ),
    );
  }
}

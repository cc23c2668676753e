import { createInterface } from 'node:readline';
import { Writable } from 'node:stream';
import { Interrupted } from './exit.ts';

type Input = NodeJS.ReadableStream & { isTTY?: boolean };

export class Terminal {
  private readonly input: Input;
  private readonly output: NodeJS.WritableStream;
  private readonly errors: NodeJS.WritableStream;

  constructor(input: Input, output: NodeJS.WritableStream, errors: NodeJS.WritableStream) {
    this.input = input;
    this.output = output;
    this.errors = errors;
  }

  get canAsk(): boolean {
    return this.input.isTTY === true;
  }

  say(text = ''): void {
    this.output.write(`${text}\n`);
  }

  complain(text: string): void {
    this.errors.write(`${text}\n`);
  }

  /** Readline turns the terminal's echo off and echoes by itself, so a hidden answer is one whose echo is dropped. */
  async ask(question: string, hidden = false): Promise<string> {
    const output = hidden ? new Writable({ write: (_chunk, _encoding, done) => done() }) : this.output;
    const lines = createInterface({ input: this.input, output, terminal: true, historySize: 0 });
    try {
      return await new Promise((resolve, reject) => {
        lines.once('close', () => reject(new Interrupted('Stopped. It is safe to run this again.')));
        lines.question(question, (answer) => resolve(answer.trim()));
        if (hidden) this.output.write(question);
      });
    } finally {
      lines.close();
      if (hidden) this.say();
    }
  }
}
